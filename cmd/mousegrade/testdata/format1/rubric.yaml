# Files as users stored them in format 1. Never change them: every later release has to open them.
format: 1
name: stored
title: Stored in format 1
reference: {language: mouse, verb: run}
total: 3
parts:
  - name: all
    points: 3
    items:
      - {id: all/print, points: 1.5, scoring: all, cases: [print]}
      - id: all/read
        points: 3/2
        scoring: proportional
        shares:
          - {points: 1, cases: [read/echo]}
          - {points: 0.5, cases: [read/nothing]}
advisory: []
by-hand: [It is tidy.]
penalties: {names: 1, packaging: 1}
submission:
  archive: stored.zip
  wrapping-folder: note
  forms:
    - {name: other, adapter: command, files: [mousegrade.yaml], also: ["*"]}
limits: {steps: 1000, allocation: 1MiB, output: 1KiB, memory: 256MiB, cpu: 5s, build-cpu: 1m}
