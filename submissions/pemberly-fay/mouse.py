# Student(s) Name(s): Fay Pemberly
"""A lexer, a parser and an interpreter for Mouse."""

from __future__ import annotations

import operator
import re
from typing import Callable, Iterator, NamedTuple


class MouseError(Exception):
    """A fault in the Mouse program."""


class Lexeme(NamedTuple):
    label: str
    token: str = ""


class Node(NamedTuple):
    lexeme: Lexeme
    children: list[Node]


EOF = Lexeme("eof", "EOF")

# Longer symbols come first, so that they win.
SYMBOLS = {
    "$$": "EO_PRG", "<=": "LESS_EQUAL", ">=": "GREATER_EQUAL", "==": "EQUAL", "!=": "DIFFERENT",
    "<": "LESS", ">": "GREATER", "=": "ASSIGNMENT", "!": "OUTPUT", "?": "INPUT", "^": "BREAK", ".": "DOT",
    "+": "ADDITION", "-": "SUBTRACTION", "*": "MULTIPLICATION", "/": "DIVISION", "%": "MODULUS",
    "(": "OPEN_PAR", ")": "CLOSE_PAR", "[": "OPEN_BRACKET", "]": "CLOSE_BRACKET",
}

PATTERN = re.compile("|".join([
    r";[ \t]*(?P<COMMENT>[^\r\n]*)",
    r'"(?P<STRING>[^"]*)"',
    r"(?P<IDENTIFIER>[A-Za-z][A-Za-z0-9_]*)",
    r"(?P<LITERAL>0(?![0-9])|[1-9][0-9]*)",
    *(f"(?P<{token}>{re.escape(text)})" for text, token in SYMBOLS.items()),
    r"(?P<unknown>\S)",
]))


def lex(source: str) -> Iterator[Lexeme]:
    for match in PATTERN.finditer(source):
        token = str(match.lastgroup)
        if token == "unknown":
            raise MouseError(f"unrecognized symbol {match[0]}")
        yield Lexeme(match[token], token)
    yield EOF


class Parser:
    def __init__(self, lexemes: Iterator[Lexeme]) -> None:
        self.lexemes = lexemes

    def mouse(self) -> Node:
        return self.block("mouse", [], "$$")

    def block(self, rule: str, children: list[Node], closer: str) -> Node:
        while True:
            leaf = Node(next(self.lexemes), [])
            if leaf.lexeme.token == SYMBOLS[closer]:
                return Node(Lexeme(rule), children + [leaf])
            if leaf.lexeme.token in ("EOF", "EO_PRG", "CLOSE_PAR", "CLOSE_BRACKET"):
                raise MouseError(f"{closer} expected")
            child = leaf if leaf.lexeme.token == "COMMENT" else self.statement(leaf)
            children.append(Node(Lexeme("line"), [child]))

    def statement(self, first: Node) -> Node:
        if first.lexeme.token == "OPEN_BRACKET":
            first = self.block("if", [first], "]")
        elif first.lexeme.token == "OPEN_PAR":
            first = self.block("while", [first], ")")
        return Node(Lexeme("statement"), [first])


def divide(a: int, b: int) -> int:
    """Truncates toward zero, which // does not."""
    if b == 0:
        raise MouseError("division by zero")
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "ADDITION": operator.add, "SUBTRACTION": operator.sub, "MULTIPLICATION": operator.mul,
    "DIVISION": divide, "MODULUS": lambda a, b: a - b * divide(a, b),
    "LESS": operator.lt, "LESS_EQUAL": operator.le, "GREATER": operator.gt,
    "GREATER_EQUAL": operator.ge, "EQUAL": operator.eq, "DIFFERENT": operator.ne,
}


class Machine:
    def __init__(self, text: str, write: Callable[[str], None]) -> None:
        self.words = iter(text.split())
        self.write = write
        self.stack: list[int] = []
        self.addresses: dict[str, int] = {}
        self.values: dict[int, int] = {}

    def run(self, tree: Node) -> None:
        if self.breaks(tree):
            raise MouseError("^ outside a loop")

    def breaks(self, node: Node) -> bool:
        """Runs node, and tells whether a ^ is leaving a loop."""
        label, token = node.lexeme
        if token == "BREAK":
            return self.pop() != 0
        if token:
            self.statement(label, token)
        elif label == "while":
            while not any(map(self.breaks, node.children)):
                pass
        elif label != "if" or self.pop() > 0:
            return any(map(self.breaks, node.children))
        return False

    def statement(self, label: str, token: str) -> None:
        if token == "STRING":
            self.write(label)
        elif token == "OUTPUT":
            self.write(str(self.pop()))
        elif token == "LITERAL":
            self.push(int(label))
        elif token == "INPUT":
            word = next(self.words, "")
            if not re.fullmatch(r"[+-]?[0-9]+", word):
                raise MouseError("a number is expected in the input")
            self.push(int(word))
        elif token == "IDENTIFIER":
            self.push(self.addresses.setdefault(label, len(self.addresses)))
        elif token == "DOT":
            self.push(self.values.get(self.pop_address(), 0))
        elif token == "ASSIGNMENT":
            value = self.pop()
            self.values[self.pop_address()] = value
        elif token in OPERATORS:
            b = self.pop()
            self.push(OPERATORS[token](self.pop(), b))

    def push(self, value: int) -> None:
        self.stack.append((value + 2**31) % 2**32 - 2**31)

    def pop(self) -> int:
        if not self.stack:
            raise MouseError("the stack is empty")
        return self.stack.pop()

    def pop_address(self) -> int:
        address = self.pop()
        if not 0 <= address < len(self.addresses):
            raise MouseError(f"{address} is not an address")
        return address
