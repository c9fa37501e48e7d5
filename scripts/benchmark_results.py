"""The speed of `floatdeck results`, beside pCrunch's for the same files.

    python scripts/benchmark_results.py TEN_MINUTES.outb PYTHON

PYTHON has pCrunch installed. pCrunch gives the statistics and one DEL of each channel, and floatdeck three DELs.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from benchmark import process

PEER = """
import sys
from pCrunch import Crunch, FatigueParams, read
first = read(sys.argv[1])
fatigue = {name: FatigueParams(slope=4) for name in first.channels if name != "Time"}
crunch = Crunch([], lean=True, fatigue_channels=fatigue)
for name in sys.argv[1:]:
    crunch.add_output(read(name))
assert crunch.dels.shape == (len(sys.argv) - 1, len(fatigue))
"""

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path)
    parser.add_argument("python")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{n}.outb") for n in range(1000)]
        for file in files:
            file.symlink_to(options.output.resolve())
        peer, memory = process(["-c", PEER, *files[:100]], 0, python=options.python)
        print("| files | by | s | MB | of pCrunch's time |\n|---|---|---|---|---|")
        print(f"| 100 | pCrunch | {peer:.1f} | {memory:.0f} | |")
        for count in (100, 1000):
            seconds, memory = process(["-m", "floatdeck", "results", "--json", *files[:count]], 0)
            print(
                f"| {count:,} | `results --json` | {seconds:.1f} | {memory:.0f} | {seconds / peer * 100 / count:.2f} |"
            )
