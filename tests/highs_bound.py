"""Prints HiGHS's optimum for each portfolio and capacity in the JSON file named."""

import json
import runpy
import sys
from pathlib import Path
from typing import Any

peers = runpy.run_path(str(Path(__file__).parent.parent / "benches" / "repeating.py"))


def optimum(kinds: list[dict[str, Any]], capacity: float) -> float:
    read = [
        peers["Kind"](peers["read_model"](kind["model"], float), kind["count"], kind["effort"])
        for kind in kinds
    ]
    return float(peers["least_cost"](read, capacity)["bound"])


programmes = json.loads(Path(sys.argv[1]).read_text())
print(json.dumps([optimum(**programme) for programme in programmes]))
