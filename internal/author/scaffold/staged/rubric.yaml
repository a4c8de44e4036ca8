# README.md is the handout. Students write one program with four stages, in any language.
format: 1
name: "ASSIGNMENT-NAME"
title: Pebble compiler
reference: {solution: solution}
provided: support # laid over each submission
starter: starter  # what "mousegrade bundle student" hands out

# Each stage is graded on what the solution's stage before it printed.
stages:
  - {name: lex, run: [PROGRAM, lex, FILE]}
  - {name: parse, run: [PROGRAM, parse, FILE]}
  - {name: check, run: [PROGRAM, check, FILE]}
  - name: emit
    run: [PROGRAM, emit, FILE]
    then: [[cc, -o, prog, runtime.c, -x, c, FILE], [./prog]]

total: 100
parts:
  - name: lex
    points: 20
    items:
      - {id: lex/tokens, points: 20, scoring: proportional, cases: [lex/tokens]}
  - name: parse
    points: 30
    items:
      - {id: parse/statements, points: 15, scoring: proportional, cases: [parse/statements]}
      - {id: parse/expressions, points: 15, scoring: proportional, cases: [parse/expressions]}
  - name: check
    points: 20
    items:
      - {id: check/names, points: 12, scoring: proportional, cases: [check/names]}
      - {id: check/types, points: 8, scoring: proportional, cases: [check/types]}
  - name: emit
    points: 30
    items:
      - {id: emit/values, points: 18, scoring: proportional, cases: [emit/values]}
      - {id: emit/control, points: 12, scoring: proportional, cases: [emit/control]}

advisory: [programs] # whole programs, which would make one bug cost twice
