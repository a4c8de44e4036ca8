"""A checked tree to C."""

import json
from typing import Any

FORMS = {"let": "long {} = {};", "set": "{} = {};", "print": "put({});"}


def expression(node: Any) -> str:
    if not isinstance(node, list):
        return f"{node}L" if isinstance(node, int) else node
    if node[0] == "read":
        return "get()"
    return f"({expression(node[1])} {node[0]} {expression(node[2])})"


def block(statements: list) -> str:
    lines = []
    for kind, *parts in statements:
        if kind in FORMS:
            lines.append(FORMS[kind].format(*map(expression, parts)))
        else:
            lines.append(f"{kind} ({expression(parts[0])}) {block(parts[1])}")
    return "\n".join(["{", *lines, "}"])


def run(text: str) -> str:
    return "void put(long);\nlong get(void);\nint main(void) " + block(json.loads(text))
