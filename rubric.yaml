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
    items: # 0.8 for the token with blanks around it, and then 0.2 if another can follow it directly
      - {id: lexer/EOF, points: 0, cases: [lexer/eof]}
      - {id: lexer/EO_PRG, points: 1, cases: [lexer/eo-prg]}
      - {id: lexer/COMMENT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/comment]}, {points: 0.2, cases: [lexer/comment/touching]}]}
      - {id: lexer/INPUT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/input]}, {points: 0.2, cases: [lexer/input/touching]}]}
      - {id: lexer/OUTPUT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/output]}, {points: 0.2, cases: [lexer/output/touching]}]}
      - {id: lexer/STRING, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/string]}, {points: 0.2, cases: [lexer/string/touching]}]}
      - {id: lexer/IDENTIFIER, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/identifier]}, {points: 0.2, cases: [lexer/identifier/touching]}]}
      - {id: lexer/ASSIGNMENT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/assignment]}, {points: 0.2, cases: [lexer/assignment/touching]}]}
      - {id: lexer/LITERAL, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/literal]}, {points: 0.2, cases: [lexer/literal/touching]}]}
      - {id: lexer/ADDITION, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/addition]}, {points: 0.2, cases: [lexer/addition/touching]}]}
      - {id: lexer/SUBTRACTION, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/subtraction]}, {points: 0.2, cases: [lexer/subtraction/touching]}]}
      - {id: lexer/MULTIPLICATION, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/multiplication]}, {points: 0.2, cases: [lexer/multiplication/touching]}]}
      - {id: lexer/DIVISION, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/division]}, {points: 0.2, cases: [lexer/division/touching]}]}
      - {id: lexer/MODULUS, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/modulus]}, {points: 0.2, cases: [lexer/modulus/touching]}]}
      - {id: lexer/LESS, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/less]}, {points: 0.2, cases: [lexer/less/touching]}]}
      - {id: lexer/LESS_EQUAL, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/less-equal]}, {points: 0.2, cases: [lexer/less-equal/touching]}]}
      - {id: lexer/GREATER, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/greater]}, {points: 0.2, cases: [lexer/greater/touching]}]}
      - {id: lexer/GREATER_EQUAL, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/greater-equal]}, {points: 0.2, cases: [lexer/greater-equal/touching]}]}
      - {id: lexer/EQUAL, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/equal]}, {points: 0.2, cases: [lexer/equal/touching]}]}
      - {id: lexer/DIFFERENT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/different]}, {points: 0.2, cases: [lexer/different/touching]}]}
      - {id: lexer/BREAK, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/break]}, {points: 0.2, cases: [lexer/break/touching]}]}
      - {id: lexer/DOT, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/dot]}, {points: 0.2, cases: [lexer/dot/touching]}]}
      - {id: lexer/OPEN_PAR, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/open-par]}, {points: 0.2, cases: [lexer/open-par/touching]}]}
      - {id: lexer/CLOSE_PAR, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/close-par]}, {points: 0.2, cases: [lexer/close-par/touching]}]}
      - {id: lexer/OPEN_BRACKET, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/open-bracket]}, {points: 0.2, cases: [lexer/open-bracket/touching]}]}
      - {id: lexer/CLOSE_BRACKET, points: 1, scoring: steps, shares: [{points: 0.8, cases: [lexer/close-bracket]}, {points: 0.2, cases: [lexer/close-bracket/touching]}]}

  - name: parser
    points: 50
    items:
      - id: parser/mouse
        points: 10
        scoring: proportional
        shares:
          - {points: 6.5, cases: [parser/mouse]}
          - {points: 1.5, cases: [parser/mouse/empty, parser/mouse/end]}
          - {points: 2, cases: [parser/mouse-errors]}
      - id: parser/line
        points: 10
        scoring: proportional
        shares:
          - {points: 5, cases: [parser/line]}
          - {points: 5, cases: [parser/line/comment, parser/line/bare-comment]}
      - {id: parser/statement, points: 10, scoring: proportional, cases: [parser/statement]}
      - id: parser/if
        points: 10
        scoring: proportional
        shares:
          - {points: 5, cases: [parser/if]}
          - {points: 1.5, cases: [parser/if/opening]}
          - {points: 1.5, cases: [parser/if/closing]}
          - {points: 2, cases: [parser/if-errors]}
      - id: parser/while
        points: 10
        scoring: proportional
        shares:
          - {points: 5, cases: [parser/while]}
          - {points: 1.5, cases: [parser/while/opening]}
          - {points: 1.5, cases: [parser/while/closing]}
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
