"""Start here, or replace this file and mousegrade.yaml to use another language."""

import sys

stage, path = sys.argv[1:]
sys.exit(f"the stage {stage} is not written yet")
