format: 1
name: mouse83
title: Mouse-83 interpreter
reference: {language: mouse83, verb: run}
total: 100

# A program shows its results only by printing, so each item has cases that
# print in different ways. When one way is broken, `needs` leaves its cases out.
parts:
  - name: text
    points: 8
    items:
      - {id: text/spacing, points: 3, scoring: proportional, cases: [text/spacing]}
      - {id: text/comment, points: 3, scoring: proportional, cases: [text/comment]}
      - {id: text/stop, points: 2, cases: [text/stop]}
  - name: values
    points: 8
    items:
      - {id: values/number, points: 4, scoring: proportional, cases: [values/number]}
      - {id: values/char, points: 4, scoring: proportional, cases: [values/char]}
  - name: output
    points: 14
    items:
      - {id: output/number, points: 5, scoring: proportional, cases: [output/number]}
      - {id: output/char, points: 3, scoring: proportional, cases: [output/char]}
      - {id: output/string, points: 6, scoring: proportional, cases: [output/string]}
  - name: input
    points: 6
    items:
      - {id: input/number, points: 3, scoring: proportional, cases: [input/number]}
      - {id: input/char, points: 3, scoring: proportional, cases: [input/char]}
  - name: operators
    points: 21
    items:
      - {id: operators/add, points: 3, scoring: proportional, cases: [operators/add]}
      - {id: operators/subtract, points: 3, scoring: proportional, cases: [operators/subtract]}
      - {id: operators/multiply, points: 3, scoring: proportional, cases: [operators/multiply]}
      - {id: operators/divide, points: 3, scoring: proportional, cases: [operators/divide]}
      - {id: operators/remainder, points: 3, scoring: proportional, cases: [operators/remainder]}
      - {id: operators/less, points: 2, cases: [operators/less]}
      - {id: operators/equal, points: 2, cases: [operators/equal]}
      - {id: operators/greater, points: 2, cases: [operators/greater]}
  - name: memory
    points: 15
    items:
      - {id: memory/letters, points: 3, cases: [memory/letters]}
      # One item, because neither : nor . nor a pointer can be seen without the others.
      - id: memory/cells
        points: 12
        scoring: proportional
        shares:
          - {points: 6, cases: [memory/variables]}
          - {points: 6, cases: [memory/pointers]}
  - name: control
    points: 28
    items:
      - {id: control/if, points: 10, scoring: proportional, cases: [control/if]}
      - {id: control/loop, points: 10, scoring: proportional, cases: [control/loop]}
      - {id: control/break, points: 5, scoring: proportional, cases: [control/break]}
      - {id: control/skipping, points: 3, scoring: proportional, cases: [control/skipping]}
  - name: macros
    points: 20
    extra: true
    items:
      - {id: macros/call, points: 5, scoring: proportional, cases: [macros/call]}
      - {id: macros/locals, points: 4, scoring: proportional, cases: [macros/locals]}
      - {id: macros/arguments, points: 6, scoring: proportional, cases: [macros/arguments]}
      - {id: macros/recursion, points: 4, scoring: proportional, cases: [macros/recursion]}
      - {id: macros/trace, points: 1, cases: [macros/trace]}

advisory: [advisory]

submission:
  forms:
    - name: c
      adapter: command
      files: [mouse.c]
      also: ["*.h", Makefile, "README*"]
      build: [[cc, -o, mouse, mouse.c]]
      run: [./mouse, FILE]
    - {name: other, adapter: command, files: [mousegrade.yaml], also: ["*"]}

limits: {cpu: 2s}
