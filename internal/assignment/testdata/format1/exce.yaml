format: 1
name: exce
title: exce-lang interpreter
reference: {language: exce, verb: run}
total: 100

parts:
  - name: tokens
    points: 16
    items:
      - {id: tokens/types, points: 6, scoring: proportional, cases: [tokens/types]}
      - {id: tokens/VAR, points: 4, scoring: proportional, cases: [tokens/var]}
      - {id: tokens/integers, points: 4, scoring: proportional, cases: [tokens/integers]}
      - {id: tokens/spacing, points: 2, scoring: proportional, cases: [tokens/spacing]}

  - name: operators
    points: 10
    items:
      - {id: operators/ADD, points: 2, cases: [operators/add]}
      - {id: operators/SUB, points: 2, cases: [operators/sub]}
      - {id: operators/MUL, points: 2, cases: [operators/mul]}
      - {id: operators/DIV, points: 2, cases: [operators/div]}
      - {id: operators/MODULUS, points: 2, cases: [operators/modulus]}

  - name: expressions
    points: 14
    items:
      - {id: expressions/precedence, points: 6, scoring: proportional, cases: [expressions/precedence]}
      - {id: expressions/order, points: 4, scoring: proportional, cases: [expressions/order]}
      - {id: expressions/parentheses, points: 4, scoring: proportional, cases: [expressions/parentheses]}

  - name: comparisons
    points: 12
    items:
      - {id: comparisons/LT, points: 2, cases: [comparisons/lt]}
      - {id: comparisons/LTE, points: 2, cases: [comparisons/lte]}
      - {id: comparisons/GT, points: 2, cases: [comparisons/gt]}
      - {id: comparisons/GTE, points: 2, cases: [comparisons/gte]}
      - {id: comparisons/EQ, points: 2, cases: [comparisons/eq]}
      - {id: comparisons/NE, points: 2, cases: [comparisons/ne]}

  - name: statements
    points: 24
    items:
      - {id: statements/program, points: 4, scoring: proportional, cases: [statements/program]}
      - {id: statements/assign, points: 4, scoring: proportional, cases: [statements/assign]}
      - {id: statements/cond, points: 8, scoring: proportional, cases: [statements/cond]}
      - {id: statements/repeat, points: 8, scoring: proportional, cases: [statements/repeat]}

  - name: output
    points: 4
    items:
      - {id: output/variables, points: 4, scoring: proportional, cases: [output/variables]}

  # One item, because a wrong form of report fails every one of these cases.
  - name: errors
    points: 20
    items:
      - id: errors/reports
        points: 20
        scoring: proportional
        shares:
          - {points: 0, cases: [errors/none]}
          - {points: 6, cases: [errors/lexical]}
          - {points: 9, cases: [errors/syntax]}
          - {points: 5, cases: [errors/running]}

advisory: [advisory]

submission:
  forms:
    - name: node
      adapter: command
      files: [dist/index.js]
      also: ["*"]
      run: [node, dist/index.js, FILE]
    - {name: other, adapter: command, files: [mousegrade.yaml], also: ["*"]}

limits: {cpu: 5s, output: 64KiB}
