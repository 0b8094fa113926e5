"""Prints Storm's exact least cost of a period in the long run, for each model file named."""

import runpy
import sys
from pathlib import Path

peers = runpy.run_path(str(Path(__file__).parent.parent / "benches" / "repeating.py"))
for path in sys.argv[1:]:
    print("cost", peers["storm"](path)["cost"], flush=True)
