import sys


def deep():
    return deep() + 1


text, kept = sys.stdin.read(), []
if text == "deep":
    deep()
while text == "grow":
    kept.append("x" * (1 << 20) + text)
sys.stdout.write(open(sys.argv[1]).read() + text)
sys.stderr.write(sys.argv[1])
sys.exit(3)
