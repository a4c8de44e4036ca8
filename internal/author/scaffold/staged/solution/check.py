"""Checks names and types, and gives each variable a name of its own."""

import itertools
import json
import sys
from typing import Any

counter = itertools.count()


def expression(node: Any, scope: dict, truth: bool = False) -> Any:
    if truth != (isinstance(node, list) and node[0] == "<"):
        sys.exit("a truth value is needed" if truth else "a number is needed")
    if isinstance(node, str):
        return scope.get(node) or sys.exit(f"unknown name {node}")
    if isinstance(node, int):
        return node
    return [node[0]] + [expression(operand, scope) for operand in node[1:]]


def block(statements: list, outer: dict) -> list:
    scope, checked = dict(outer), []
    for kind, *parts in statements:
        if kind == "let":
            value = expression(parts[1], scope)
            scope[parts[0]] = f"v{next(counter)}"
            checked.append([kind, scope[parts[0]], value])
        elif kind in ("if", "while"):
            checked.append([kind, expression(parts[0], scope, truth=True), block(parts[1], scope)])
        else:
            checked.append([kind] + [expression(part, scope) for part in parts])
    return checked


def run(text: str) -> str:
    return json.dumps(block(json.loads(text), {}))
