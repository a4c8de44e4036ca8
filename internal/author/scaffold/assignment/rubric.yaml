# As it stands, this grades a toy language with three commands: add N, times N and show.
# To make it yours:
#   1. Put your own solution in solution/, with its command in solution/mousegrade.yaml.
#   2. Write your programs in suites/, and list the scripts below.
#   3. mousegrade suites/ --update     fills in the expected output from your solution
#   4. mousegrade audit suites/        checks the suites
#   5. mousegrade suites/ submissions/ --out results/
format: 1
name: "ASSIGNMENT-NAME"
reference: {solution: solution}
total: 10

parts:
  - name: commands
    points: 10
    items:
      - {id: commands/add, points: 4, cases: [add]}
      - id: commands/times
        points: 6
        scoring: proportional
        shares:
          - {points: 5, cases: [times]}
          - {points: 1, cases: [times-errors]}

submission:
  archive: "ASSIGNMENT-NAME.zip"
  forms:
    - name: python
      adapter: command
      files: [main.py]
      also: ["*.py"]
      run: [python, main.py, FILE]
    - name: other # any language: the submission's own mousegrade.yaml says how to build and run it
      adapter: command
      files: [mousegrade.yaml]
      also: ["*"]

limits: {cpu: 5s, output: 64KiB}
