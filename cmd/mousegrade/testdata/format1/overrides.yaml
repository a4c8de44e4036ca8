format: 1
students:
  tumble-jo:
    - {item: all/read, score: 0.25, reason: A start.}
    - {waive: names, reason: First assignment.}
    - {comment: Come to office hours., reason: Read by hand.}
