# Author: Penny Parsewell
"""Prints the syntax tree of a MyPL program. Runs under Python 2.7 and 3."""
from __future__ import print_function

import sys

from mypl_lexer import MyPLError, tokenize
from mypl_parser import Parser, Tree


def show(tree, depth):
    # type: (Tree, int) -> None
    print("  " * depth + tree.label)
    for child in tree.children:
        show(child, depth + 1)
    if tree.label == "SimpleBoolExpr:":
        print()


def main(argv):
    # type: (list[str]) -> int
    if len(argv) != 2:
        print("usage: python hw4.py FILE", file=sys.stderr)
        return 2
    with open(argv[1]) as source:
        text = source.read()
    try:
        show(Parser(tokenize(text)).program(), 0)
    except MyPLError as error:
        print(error)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv))
