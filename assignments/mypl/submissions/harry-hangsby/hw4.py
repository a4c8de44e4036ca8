# Author: Harry Hangsby
"""A flawed MyPL parser, for Python 2.7 and 3. Its three bugs are marked."""
import sys

KEYWORDS = "print println readint readstr and or not if then elseif else while do end".split()
MATH = dict(zip("+-*/%", "PLUS MINUS MULTIPLY DIVIDE MODULUS".split()))
COMPARE = dict(zip(
    "== != < <= > >=".split(),
    "EQUAL NOT_EQUAL LESS_THAN LESS_THAN_EQUAL GREATER_THAN GREATER_THAN_EQUAL".split(),
))

with open(sys.argv[1]) as program:
    src = program.read()
pos = 0
kind = text = ""


def peek():
    # type: () -> str
    return src[pos:pos + 1]


def advance():
    # type: () -> str
    """Moves to the next token and returns the text of the one before it."""
    global pos, kind, text
    before = text
    while peek().isspace() or peek() == "#":
        if peek() == "#":
            while peek() != "\n":  # Bug: the file may end first.
                pos += 1
        pos += 1
    start = pos
    if peek() == '"':
        pos += 1
        while peek() != '"':
            if peek() in ("", "\n"):
                raise ValueError("open string")  # Bug: nothing catches this.
            pos += 1
        kind, text = "STRING", src[start + 1:pos]
        pos += 1
    elif peek().isalpha():
        while peek().isalnum() or peek() == "_":
            pos += 1
        text = src[start:pos]
        kind = text if text in KEYWORDS else "BOOL" if text in ("true", "false") else "ID"
    elif peek().isdigit():
        while peek().isdigit():
            pos += 1
        kind, text = "INT", src[start:pos]
    else:
        pos += 2 if src[pos:pos + 2] in COMPARE else 1
        kind = text = src[start:pos]
    return before


def need(*kinds):
    # type: (*str) -> str
    if kind not in kinds:
        line, column = src.count("\n", 0, pos) + 1, pos - src.rfind("\n", 0, pos)
        sys.exit("error: unexpected '%s' at line %d column %d" % (text, line, column))
    return advance()


def under(title, lines):
    # type: (str, list[str]) -> list[str]
    return [title] + ["  " + line for line in lines]


def closed(lines, *closers):
    # type: (list[str], *str) -> list[str]
    for closer in closers:
        need(closer)
    return lines


def value():
    # type: () -> list[str]
    first = kind
    word = need("ID", "INT", "STRING", "BOOL", "readint", "readstr", "[")
    if first in ("readint", "readstr"):
        need("(")
        return closed(["ReadExpr: %s (%s)" % (word.upper(), need("STRING"))], ")")
    if first == "[":
        lines = []  # type: list[str]
        while kind != "]":
            if lines:
                need(",")
            lines += expr()
        return closed(under("ListExpr:", lines), "]")
    if first == "ID" and kind == "[":
        advance()
        return closed(under("IndexExpr:", ["INDEXED ID (%s)" % word] + expr()), "]")
    return ["SimpleExpr: %s (%s)" % (first, word)]


def expr():
    # type: () -> list[str]
    lines = value()
    while kind in MATH:  # Bug: this nests to the left.
        lines = under("ComplexExpr:", lines + [MATH[advance()]] + value())
    return lines


def condition():
    # type: () -> list[str]
    lines = [advance().upper()] if kind == "not" else []
    lines += expr()
    if kind not in COMPARE:
        return under("SimpleBoolExpr:", lines)
    lines += [COMPARE[advance()]] + expr()
    if kind in ("and", "or"):
        lines += [advance().upper()] + condition()
    return under("ComplexBoolExpr:", lines)


def statement():
    # type: () -> list[str]
    word = need("print", "println", "while", "if", "ID")
    if word in ("print", "println"):
        need("(")
        return closed(under("PrintStmt: " + word.upper(), expr()), ")", ";")
    if word == "while":
        lines = closed(under("CONDITION:", condition()), "do")
        return closed(under("WhileStmt:", lines + under("BODY:", block())), "end")
    if word == "if":
        lines = []
        while word in ("if", "elseif"):
            lines += closed(under(word.upper() + ":", condition()), "then") + under("THEN:", block())
            word = need("elseif", "else", "end")
        if word == "else":
            lines += closed(under("ELSE:", block()), "end")
        return under("IfStmt:", lines)
    lines = ["ID: " + word]
    if need("=", "[") == "[":
        lines = closed(["INDEXED ID: " + word] + expr(), "]", "=")
    return closed(under("AssignStmt:", lines + expr()), ";")


def block():
    # type: () -> list[str]
    lines = []  # type: list[str]
    while kind not in ("", "elseif", "else", "end"):
        lines += statement()
    return under("StmtList:", lines)


advance()
print("\n".join(closed(block(), "")))
