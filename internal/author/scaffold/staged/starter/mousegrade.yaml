format: 1
run: python3 main.py FILE
