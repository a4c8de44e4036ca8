# Author: Penny Parsewell
"""Splits MyPL source into tokens."""
import re

WORDS = dict(
    (word, word.upper())
    for word in "print println readint readstr and or not "
    "if then elseif else while do end".split()
)
WORDS.update(true="BOOL", false="BOOL")

SYMBOLS = {
    "+": "PLUS", "-": "MINUS", "*": "MULTIPLY", "/": "DIVIDE", "%": "MODULUS",
    "=": "ASSIGN", ";": "SEMICOLON", ",": "COMMA",
    "[": "LBRACKET", "]": "RBRACKET", "(": "LPAREN", ")": "RPAREN",
    "==": "EQUAL", "!=": "NOT_EQUAL", "<": "LESS_THAN", ">": "GREATER_THAN",
    "<=": "LESS_THAN_EQUAL", ">=": "GREATER_THAN_EQUAL",
}

PIECE = re.compile(
    r'\s+|#.*|(?P<word>[A-Za-z][A-Za-z0-9_]*)|(?P<INT>[0-9]+)|"(?P<STRING>[^"]*)"'
    r"|(?P<symbol>[<>=!]=|[-+*/%=;,\[\]()<>])"
)


class MyPLError(Exception):
    def __init__(self, message, line, column):
        # type: (str, int, int) -> None
        Exception.__init__(self, "error: %s at line %d column %d" % (message, line, column))


class Token(object):
    def __init__(self, kind, text, line, column):
        # type: (str, str, int, int) -> None
        self.kind, self.text, self.line, self.column = kind, text, line, column


def tokenize(source):
    # type: (str) -> list[Token]
    """No token spans lines, so each line is scanned on its own."""
    tokens = []
    lines = source.split("\n")
    for number, line in enumerate(lines, 1):
        at = 0
        while at < len(line):
            match = PIECE.match(line, at)
            if not match:
                raise MyPLError("no token starts with %r" % line[at], number, at + 1)
            kind = match.lastgroup
            if kind:
                text = match.group(kind)
                if kind == "word":
                    kind = WORDS.get(text, "ID")
                elif kind == "symbol":
                    kind = SYMBOLS[text]
                tokens.append(Token(kind, text, number, at + 1))
            at = match.end()
    return tokens + [Token("EOS", "", len(lines), len(lines[-1]) + 1)]
