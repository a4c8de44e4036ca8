"""Program text to tokens."""

import re
import sys

KEYWORDS = {"let", "print", "read", "if", "while"}
TOKEN = re.compile(r"#.*|(?P<number>[0-9]+)|(?P<name>[a-z]+)|(?P<symbol>[-+*<=;(){}])|(?P<unknown>\S)")


def run(text: str) -> str:
    lines = []
    for match in TOKEN.finditer(text):
        kind = "keyword" if match[0] in KEYWORDS else match.lastgroup
        if kind == "unknown":
            sys.exit(f"unknown character {match[0]}")
        if kind:
            lines.append(f"{kind} {match[0]}")
    return "\n".join(lines)
