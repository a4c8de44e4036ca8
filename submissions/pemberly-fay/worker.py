# Student(s) Name(s): Fay Pemberly
"""Serves the stages in mouse.py over the worker protocol."""

from __future__ import annotations

import json
import os
from typing import Any, Dict, Iterator

from mouse import EOF, Lexeme, Machine, MouseError, Node, Parser, lex

Message = Dict[str, Any]


class Flood(Exception):
    """The program printed more than the request allows."""


def replay(request: Message) -> Iterator[Lexeme]:
    for sent in request["lexemes"]:
        yield Lexeme(sent["label"], sent["token"])
    if "lex_error" in request:
        raise MouseError(request["lex_error"])
    while True:
        yield EOF


def flatten(node: Node, depth: int = 0) -> Iterator[Message]:
    yield {**node.lexeme._asdict(), "depth": depth}
    for child in node.children:
        yield from flatten(child, depth + 1)


def rebuild(flat: list[Message]) -> Node:
    path: list[Node] = []
    for sent in flat:
        node = Node(Lexeme(sent["label"], sent.get("token", "")), [])
        del path[sent["depth"]:]
        if path:
            path[-1].children.append(node)
        path.append(node)
    return path[0]


def answer(request: Message) -> Message:
    reply: Message = {"id": request["id"], "lexemes": [], "output": ""}

    def write(text: str) -> None:
        reply["output"] += text
        if len(reply["output"]) > request["limits"]["output"]:
            raise Flood

    try:
        if request["op"] == "lex":
            for lexeme in lex(request["source"]):
                reply["lexemes"].append(lexeme._asdict())
        elif request["op"] == "parse":
            reply["tree"] = list(flatten(Parser(replay(request)).mouse()))
        else:
            Machine(request["input"], write).run(rebuild(request["tree"]))
    except MouseError as error:
        reply["fault"] = {"kind": "error", "message": str(error)}
    except RecursionError:
        reply["fault"] = {"kind": "stack", "message": "nested too deeply"}
    except Flood:
        reply["fault"] = {"kind": "output", "message": "printed too much"}
    return reply


def main() -> None:
    with open(os.environ["MOUSEGRADE_REQUESTS"], encoding="utf-8") as requests:
        with open(os.environ["MOUSEGRADE_REPLIES"], "w", encoding="utf-8") as replies:
            print(json.dumps({"protocol": 1}), file=replies, flush=True)
            for line in requests:
                print(json.dumps(answer(json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
