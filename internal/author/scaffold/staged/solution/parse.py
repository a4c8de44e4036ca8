"""Tokens to a tree."""

import json
import sys

LEVELS = ["<", "+-", "*"]  # the loosest first


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [line.split() for line in text.splitlines() if line] + [["end", "the end"]]

    def sees(self, *texts: str) -> bool:
        return self.tokens[0][1] in texts

    def take(self, wanted: str) -> str:
        """Takes a token that has the wanted kind, or is the wanted symbol."""
        kind, text = self.tokens.pop(0)
        if wanted != kind and (kind, text) != ("symbol", wanted):
            sys.exit(f"expected {wanted}, found {text}")
        return text

    def statements(self, closer: str) -> list:
        found = []
        while not self.sees("}", "the end"):
            found.append(self.statement())
        self.take(closer)
        return found

    def statement(self) -> list:
        node: list = [self.take("keyword") if self.sees("let", "print", "if", "while") else "set"]
        if node[0] in ("let", "set"):
            node.append(self.take("name"))
            self.take("=")
        node.append(self.expression())
        if node[0] in ("if", "while"):
            self.take("{")
            return node + [self.statements("}")]
        self.take(";")
        return node

    def expression(self, level: int = 0) -> object:
        if level == len(LEVELS):
            return self.value()
        left = self.expression(level + 1)
        while self.sees(*LEVELS[level]):
            left = [self.take("symbol"), left, self.expression(level + 1)]
        return left

    def value(self) -> object:
        if self.sees("read"):
            return [self.take("keyword")]
        if self.sees("("):
            self.take("(")
            inner = self.expression()
            self.take(")")
            return inner
        return int(self.take("number")) if self.tokens[0][0] == "number" else self.take("name")


def run(text: str) -> str:
    return json.dumps(Parser(text).statements("end"))
