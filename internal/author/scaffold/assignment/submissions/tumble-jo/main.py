# Author: Jo Tumble (a made-up student, who forgot about signs and errors)
import sys

total: int = 0
for line in open(sys.argv[1], encoding="utf-8"):
    if line.startswith("add"):
        total += int(line[3:].strip(" -\n"))
    if line.startswith("times"):
        total *= int(line[5:])
    if line.startswith("show"):
        print(total)
