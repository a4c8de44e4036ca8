# Student(s) Name(s): Fay Pemberly
format: 1
run: python3 worker.py
worker: true
