format: 1
name: calc
reference: {solution: solution}
total: 10

parts:
  - name: calc
    points: 10
    items:
      - {id: calc/all, points: 10, scoring: proportional, cases: [all]}

submission:
  archive: calc.zip
  forms:
    - {name: any, adapter: command, files: [mousegrade.yaml], also: ["*"]}
