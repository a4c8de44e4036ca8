format: 1
name: mypl
title: MyPL parser
reference: {language: mypl, verb: parse}
total: 100

parts:
  - name: tokens
    points: 27
    items:
      - {id: tokens/ID, points: 3, scoring: proportional, cases: [tokens/id]}
      - {id: tokens/INT, points: 2, scoring: proportional, cases: [tokens/int]}
      - {id: tokens/STRING, points: 3, scoring: proportional, cases: [tokens/string]}
      - {id: tokens/BOOL, points: 2, scoring: proportional, cases: [tokens/bool]}
      - {id: tokens/math, points: 5, scoring: proportional, cases: [tokens/math]}
      - {id: tokens/relations, points: 6, scoring: proportional, cases: [tokens/relations]}
      - {id: tokens/comments, points: 4, scoring: proportional, cases: [tokens/comments]}
      - {id: tokens/spacing, points: 2, scoring: proportional, cases: [tokens/spacing]}

  - name: grammar
    points: 50
    items:
      - {id: grammar/stmts, points: 4, scoring: proportional, cases: [grammar/stmts]}
      - {id: grammar/output, points: 4, scoring: proportional, cases: [grammar/output]}
      - {id: grammar/assign, points: 5, scoring: proportional, cases: [grammar/assign]}
      - {id: grammar/input, points: 3, scoring: proportional, cases: [grammar/input]}
      - {id: grammar/index, points: 4, scoring: proportional, cases: [grammar/index]}
      - {id: grammar/list, points: 4, scoring: proportional, cases: [grammar/list]}
      - {id: grammar/expr, points: 6, scoring: proportional, cases: [grammar/expr]}
      - {id: grammar/bexpr, points: 5, scoring: proportional, cases: [grammar/bexpr]}
      - {id: grammar/connectives, points: 4, scoring: proportional, cases: [grammar/connectives]}
      - {id: grammar/cond, points: 7, scoring: proportional, cases: [grammar/cond]}
      - {id: grammar/loop, points: 4, scoring: proportional, cases: [grammar/loop]}

  - name: tree
    points: 3
    items:
      - {id: tree/layout, points: 3, cases: [tree/layout]}

  # One item, because a wrong form of report fails every one of these cases.
  - name: errors
    points: 20
    items:
      - id: errors/reports
        points: 20
        scoring: proportional
        shares:
          - {points: 0, cases: [errors/none]}
          - {points: 5, cases: [errors/lexical]}
          - {points: 8, cases: [errors/statements]}
          - {points: 7, cases: [errors/expressions]}

advisory: [advisory]
by-hand: ["The parser is written by recursive descent."]

submission:
  forms:
    - name: python
      adapter: command
      files: [hw4.py]
      also: ["*"]
      run: [python, hw4.py, FILE]
    - {name: other, adapter: command, files: [mousegrade.yaml], also: ["*"]}

limits: {cpu: 5s, output: 64KiB}
