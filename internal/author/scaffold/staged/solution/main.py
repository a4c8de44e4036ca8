"""Runs one stage of the Pebble compiler: main.py STAGE FILE."""

import importlib
import sys

stage, path = sys.argv[1:]
with open(path, encoding="utf-8") as source:
    print(importlib.import_module(stage).run(source.read()))
