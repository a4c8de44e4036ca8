"""The script's cases as check50 checks: one compile, then one JVM for each case."""

import os
from pathlib import Path

import check50

MAINS: dict[str, str] = {"lex": "LexicalAnalyzer", "parse": "SyntaxAnalyzer", "run": "MouseInterpreter"}


@check50.check(timeout=120)
def compiles() -> None:
    """the submission compiles"""
    os.mkdir("classes")
    check50.run(f"java -cp {os.environ['COMPILER']} scala.tools.nsc.Main -usejavacp -d classes *.scala").exit(0, timeout=120)


def add_check(program: Path) -> None:
    def case() -> None:
        main = MAINS[program.stem.split("-")[1]]
        want = program.with_suffix(".want")
        process = check50.run(f"java -cp classes:{os.environ['LIBRARY']} {main} {program} < {program.with_suffix('.in')}")
        output = process.stdout(timeout=5)
        if process.exitcode == 0 and not want.exists() or want.exists() and output.split() != want.read_text().split():
            raise check50.Failure("wrong result")

    case.__name__ = case.__qualname__ = "case_" + program.stem.replace("-", "_")
    case.__doc__ = program.stem
    globals()[case.__name__] = check50.check(compiles)(case)


for path in sorted(Path(os.environ["CASES"]).glob("*.mouse")):
    add_check(path)
