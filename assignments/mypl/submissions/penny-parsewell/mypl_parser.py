# Author: Penny Parsewell
"""A recursive-descent parser for MyPL."""
from mypl_lexer import MyPLError, Token

MATH = ("PLUS", "MINUS", "MULTIPLY", "DIVIDE", "MODULUS")
RELATIONS = ("EQUAL", "NOT_EQUAL", "LESS_THAN", "LESS_THAN_EQUAL", "GREATER_THAN", "GREATER_THAN_EQUAL")


class Tree(object):
    def __init__(self, label, *children):
        # type: (str, *Tree) -> None
        self.label, self.children = label, children


class Parser(object):
    def __init__(self, tokens):
        # type: (list[Token]) -> None
        self.ahead = tokens[::-1]

    def sees(self, *kinds):
        # type: (*str) -> bool
        return self.ahead[-1].kind in kinds

    def eat(self, *kinds):
        # type: (*str) -> Token
        token = self.ahead.pop()
        if token.kind not in kinds:
            message = "expected %s, not %s" % (" or ".join(kinds), token.kind)
            raise MyPLError(message, token.line, token.column)
        return token

    def program(self):
        # type: () -> Tree
        tree = self.stmts()
        self.eat("EOS")
        return tree

    def stmts(self):
        # type: () -> Tree
        rules = {"PRINT": self.output, "PRINTLN": self.output, "ID": self.assign, "IF": self.cond, "WHILE": self.loop}
        found = []
        while self.sees(*rules):
            found.append(rules[self.ahead[-1].kind]())
        return Tree("StmtList:", *found)

    def output(self):
        # type: () -> Tree
        kind = self.eat("PRINT", "PRINTLN").kind
        self.eat("LPAREN")
        tree = Tree("PrintStmt: " + kind, self.expr())
        self.eat("RPAREN")
        self.eat("SEMICOLON")
        return tree

    def assign(self):
        # type: () -> Tree
        name = self.eat("ID").text
        if self.sees("LBRACKET"):
            parts = [Tree("INDEXED ID: " + name), self.index()]
        else:
            parts = [Tree("ID: " + name)]
        self.eat("ASSIGN")
        parts.append(self.expr())
        self.eat("SEMICOLON")
        return Tree("AssignStmt:", *parts)

    def index(self):
        # type: () -> Tree
        self.eat("LBRACKET")
        tree = self.expr()
        self.eat("RBRACKET")
        return tree

    def cond(self):
        # type: () -> Tree
        parts = self.clause("IF")
        while self.sees("ELSEIF"):
            parts += self.clause("ELSEIF")
        if self.sees("ELSE"):
            self.eat("ELSE")
            parts.append(Tree("ELSE:", self.stmts()))
        self.eat("END")
        return Tree("IfStmt:", *parts)

    def clause(self, keyword):
        # type: (str) -> list[Tree]
        self.eat(keyword)
        test = self.bexpr()
        self.eat("THEN")
        return [Tree(keyword + ":", test), Tree("THEN:", self.stmts())]

    def loop(self):
        # type: () -> Tree
        self.eat("WHILE")
        test = self.bexpr()
        self.eat("DO")
        body = self.stmts()
        self.eat("END")
        return Tree("WhileStmt:", Tree("CONDITION:", test), Tree("BODY:", body))

    def bexpr(self):
        # type: () -> Tree
        parts = [Tree(self.eat("NOT").kind)] if self.sees("NOT") else []
        parts.append(self.expr())
        if not self.sees(*RELATIONS):
            return Tree("SimpleBoolExpr:", *parts)
        parts += [Tree(self.eat(*RELATIONS).kind), self.expr()]
        if self.sees("AND", "OR"):
            parts += [Tree(self.eat("AND", "OR").kind), self.bexpr()]
        return Tree("ComplexBoolExpr:", *parts)

    def expr(self):
        # type: () -> Tree
        first = self.value()
        if not self.sees(*MATH):
            return first
        return Tree("ComplexExpr:", first, Tree(self.eat(*MATH).kind), self.expr())

    def value(self):
        # type: () -> Tree
        token = self.eat("ID", "STRING", "INT", "BOOL", "READINT", "READSTR", "LBRACKET")
        if token.kind == "LBRACKET":
            return self.elements()
        if token.kind in ("READINT", "READSTR"):
            self.eat("LPAREN")
            prompt = self.eat("STRING").text
            self.eat("RPAREN")
            return Tree("ReadExpr: %s (%s)" % (token.kind, prompt))
        if token.kind == "ID" and self.sees("LBRACKET"):
            return Tree("IndexExpr:", Tree("INDEXED ID (%s)" % token.text), self.index())
        return Tree("SimpleExpr: %s (%s)" % (token.kind, token.text))

    def elements(self):
        # type: () -> Tree
        found = [] if self.sees("RBRACKET") else [self.expr()]
        while self.sees("COMMA"):
            self.eat("COMMA")
            found.append(self.expr())
        self.eat("RBRACKET")
        return Tree("ListExpr:", *found)
