# The Mouse assignment. docs/rubric.md explains each key.
format: 1
name: mouse
title: Mouse
reference:
  language: mouse
  programs: {example9.mouse: reference/mouse/example9.mouse}
total: 100

parts:
  - name: lexer
    points: 25
    items:
      - {id: lexer/EOF, points: 0, cases: [lexer/eof]}
      - {id: lexer/EO_PRG, points: 1, cases: [lexer/eo-prg]}
      - {id: lexer/COMMENT, points: 1, cases: [lexer/comment]}
      - {id: lexer/INPUT, points: 1, cases: [lexer/input]}
      - {id: lexer/OUTPUT, points: 1, cases: [lexer/output]}
      - {id: lexer/STRING, points: 1, cases: [lexer/string]}
      - {id: lexer/IDENTIFIER, points: 1, cases: [lexer/identifier]}
      - {id: lexer/ASSIGNMENT, points: 1, cases: [lexer/assignment]}
      - {id: lexer/LITERAL, points: 1, cases: [lexer/literal]}
      - {id: lexer/ADDITION, points: 1, cases: [lexer/addition]}
      - {id: lexer/SUBTRACTION, points: 1, cases: [lexer/subtraction]}
      - {id: lexer/MULTIPLICATION, points: 1, cases: [lexer/multiplication]}
      - {id: lexer/DIVISION, points: 1, cases: [lexer/division]}
      - {id: lexer/MODULUS, points: 1, cases: [lexer/modulus]}
      - {id: lexer/LESS, points: 1, cases: [lexer/less]}
      - {id: lexer/LESS_EQUAL, points: 1, cases: [lexer/less-equal]}
      - {id: lexer/GREATER, points: 1, cases: [lexer/greater]}
      - {id: lexer/GREATER_EQUAL, points: 1, cases: [lexer/greater-equal]}
      - {id: lexer/EQUAL, points: 1, cases: [lexer/equal]}
      - {id: lexer/DIFFERENT, points: 1, cases: [lexer/different]}
      - {id: lexer/BREAK, points: 1, cases: [lexer/break]}
      - {id: lexer/DOT, points: 1, cases: [lexer/dot]}
      - {id: lexer/OPEN_PAR, points: 1, cases: [lexer/open-par]}
      - {id: lexer/CLOSE_PAR, points: 1, cases: [lexer/close-par]}
      - {id: lexer/OPEN_BRACKET, points: 1, cases: [lexer/open-bracket]}
      - {id: lexer/CLOSE_BRACKET, points: 1, cases: [lexer/close-bracket]}

  - name: parser
    points: 50
    items:
      - id: parser/mouse
        points: 10
        scoring: proportional
        shares:
          - {points: 8, cases: [parser/mouse]}
          - {points: 2, cases: [parser/mouse-errors]}
      - {id: parser/line, points: 10, scoring: proportional, cases: [parser/line]}
      - {id: parser/statement, points: 10, scoring: proportional, cases: [parser/statement]}
      - id: parser/if
        points: 10
        scoring: proportional
        shares:
          - {points: 8, cases: [parser/if]}
          - {points: 2, cases: [parser/if-errors]}
      - id: parser/while
        points: 10
        scoring: proportional
        shares:
          - {points: 8, cases: [parser/while]}
          - {points: 2, cases: [parser/while-errors]}

  - name: interpreter
    points: 10
    items:
      - {id: interpreter/LESS, points: 1, cases: [interpreter/less]}
      - {id: interpreter/LESS_EQUAL, points: 1, cases: [interpreter/less-equal]}
      - {id: interpreter/GREATER, points: 1, cases: [interpreter/greater]}
      - {id: interpreter/GREATER_EQUAL, points: 1, cases: [interpreter/greater-equal]}
      - {id: interpreter/EQUAL, points: 1, cases: [interpreter/equal]}
      - {id: interpreter/DIFFERENT, points: 1, cases: [interpreter/different]}
      - {id: interpreter/OUTPUT, points: 1, cases: [interpreter/output]}
      - {id: interpreter/ASSIGNMENT, points: 3, cases: [interpreter/assignment]}

  - name: nck
    points: 15
    items:
      - {id: nck/general, points: 11, scoring: proportional, cases: [nck/choose/general]}
      - {id: nck/edges, points: 4, scoring: proportional, cases: [nck/choose/edges]}

advisory: [advisory, programs]

penalties: {names: 10, packaging: 10}

submission:
  archive: mouse.zip
  wrapping-folder: note
  forms:
    - name: scala
      adapter: scala
      files: [LexicalAnalyzer.scala, SyntaxAnalyzer.scala, MouseInterpreter.scala, example9.mouse]
    - name: go
      adapter: go
      files: [lexer.go, parser.go, interpreter.go, example9.mouse]
    - name: other # any language, through the worker protocol
      adapter: command
      files: [mousegrade.yaml, example9.mouse]
      also: ["*"]

limits:
  steps: 2000000
  allocation: 64MiB
  output: 64KiB
  memory: 512MiB
  cpu: 5s
  build-cpu: 120s
