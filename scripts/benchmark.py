"""floatdeck's speed, as ratios to openfast-io merely reading and rewriting the same deck.

    python scripts/benchmark.py DECK [--repeats N] [--raft PYTHON EXAMPLE.yaml]

DECK is for OpenFAST 5.0. It needs the rosco and weis extras, a POSIX system, and an otherwise idle machine. With
--raft, loads are timed beside RAFT, which that Python has installed, on the VolturnUS-S example of its repository.
"""

from __future__ import annotations

import argparse
import itertools
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

PEER = """
import sys
from pathlib import Path
main, out, with_rosco = Path(sys.argv[1]), sys.argv[2], sys.argv[3] == "rosco"
if not with_rosco:
    sys.modules["rosco"] = None
from openfast_io.FAST_reader import InputReader_OpenFAST
from openfast_io.FAST_writer import InputWriter_OpenFAST
reader, writer = InputReader_OpenFAST(), InputWriter_OpenFAST()
reader.FAST_directory, reader.FAST_InputFile = str(main.parent), main.name
reader.execute()
writer.fst_vt, writer.FAST_runDirectory, writer.FAST_namingOut = reader.fst_vt, out, "peer"
writer.execute()
"""

RAFT = """
import sys, time, yaml, raft
design = yaml.safe_load(open(sys.argv[1]))
design["cases"]["data"] = design["cases"]["data"][:1]
model = raft.Model(design)
model.analyzeUnloaded()
start = time.perf_counter()
model.analyzeCases()
print(time.perf_counter() - start)
"""


def process(
    arguments: list[str | Path], repeats: int, statuses: tuple[int, ...] = (0,), python: str = sys.executable
) -> tuple[float, float]:
    """The median time of a whole process (s) and its peak memory (MB), after one run that compiles its bytecode."""
    times, memory = [], 0.0
    for _ in range(repeats + 1):
        start = time.perf_counter()
        child = subprocess.Popen([python, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        times.append(time.perf_counter() - start)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in statuses:
            sys.exit(f"status {child.returncode} from {arguments}")
        memory = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return statistics.median(times[1:] or times), memory


def median_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def whole_processes(main: Path, scratch: Path, repeats: int) -> None:
    peers = {name: process(["-c", PEER, main, scratch / name, name], repeats) for name in ("rosco", "bare")}
    print(
        "| process | s | MB | of the peer | target | of the peer without rosco |\n|---|---|---|---|---|---|"
    )
    for name, (seconds, memory) in zip(("the peer", "the peer without rosco"), peers.values(), strict=True):
        print(f"| {name} | {seconds:.2f} | {memory:.0f} | | | |")
    for name, arguments, target, statuses in (
        (
            "upscale --rating 20",
            ["upscale", main, "--rating", "20", "-o", scratch / "new", "--force"],
            0.3,
            (0,),
        ),
        ("check", ["check", main], 0.2, (0,)),
        ("diff", ["diff", main, scratch / "new"], 0.2, (1,)),
        ("convert", ["convert", main, "--to", "4.1", "-o", scratch / "old", "--force"], 0.1, (0,)),
        ("--help", ["--help"], 0.03, (0,)),
    ):
        seconds, memory = process(["-m", "floatdeck", *arguments], repeats, statuses)
        ratios = [f"{seconds / peer:.3f}" for peer, _ in peers.values()]
        print(f"| `{name}` | {seconds:.2f} | {memory:.0f} | {ratios[0]} | {target} | {ratios[1]} |")


def site_loads(main: Path, scratch: Path, repeats: int, raft: list[str] | None) -> None:
    peer = math.nan
    if raft:
        answer = subprocess.run([raft[0], "-c", RAFT, raft[1]], capture_output=True, text=True, check=True)
        peer = float(answer.stdout.split()[-1])
    print(f"\n| loads | s | MB | of RAFT's one condition ({peer:.2f} s) | target |\n|---|---|---|---|---|")
    command = ["-m", "floatdeck", "loads", main, "--json", "--site"]
    seconds, memory = process([*command, "us-east-coast"], repeats)
    print(f"| `us-east-coast`, as a process | {seconds:.2f} | {memory:.0f} | {seconds / peer:.3f} | 1 |")
    times = {}
    for count in (1, 100, 1000):
        rows = (f"{4 + n % 21},0.12,{1 + n % 7},{8 + n % 5}\n" for n in range(count))
        (scratch / "site.csv").write_text(
            "wind_speed_m_s,turbulence,wave_height_m,wave_period_s\n" + "".join(rows)
        )
        times[count], memory = process([*command, scratch / "site.csv"], repeats if count == 1 else 0)
        if count > 1:
            each = (times[count] - times[1]) / (count - 1)
            print(f"| each of {count:,} conditions | {each:.4f} | {memory:.0f} | {each / peer:.4f} | 0.02 |")


def sites_and_cases(main: Path, scratch: Path) -> None:
    random, rows = Random(1), ["time,U at 100 m,wind_from_deg,Hs,Tz,wave_from_deg"]
    for hour in range(30 * 8766):
        wind, direction = random.weibullvariate(10, 2.1), random.gauss(250, 60) % 360
        height = math.hypot(0.016 * wind**2, random.lognormvariate(0, 0.4))
        period = max(3 * math.sqrt(height), random.gauss(6.5, 1.3))
        when = datetime(1990, 1, 1) + timedelta(hours=hour)
        waves = (direction + random.gauss(0, 30)) % 360
        rows.append(f"{when},{wind:.2f},{direction:.0f},{height:.2f},{period:.2f},{waves:.0f}")
    (scratch / "hours.csv").write_text("\n".join(rows))
    del rows
    print("\n| sites and load cases | s | MB | target (s) |\n|---|---|---|---|")
    site = scratch / "binned.yaml"
    seconds, memory = process(["-m", "floatdeck", "site", scratch / "hours.csv", "-o", site], 0)
    print(f"| `site` of 30 years of hours | {seconds:.1f} | {memory:.0f} | 10 |")
    command = [
        "-m",
        "floatdeck",
        "cases",
        main,
        "--site",
        site,
        "--seeds",
        "42",
        "-o",
        scratch / "runs",
        "--force",
    ]
    for name in ("`cases`, 48 conditions with 42 seeds", "the same again"):
        seconds, memory = process(command, 0)
        print(f"| {name} | {seconds:.1f} | {memory:.0f} | 60 |")


def designs(main: Path, repeats: int) -> None:
    import floatdeck

    deck, ratings = floatdeck.read(main), (12, 17, 20, 22)
    seconds = median_time(lambda: [floatdeck.upscale(deck, rating=rating) for rating in ratings], repeats)
    print(f"\nDesigns a second, in process on one core: {len(ratings) / seconds:.1f} (target 2)")


def edits(main: Path, repeats: int) -> None:
    import floatdeck

    deck = floatdeck.read(main)
    floatdeck.check(deck)
    print("\n| an edit, and then `check` | ms | target (ms) |\n|---|---|---|")
    for key in ("PtfmMass", "MoorDyn.Lines.UnstrLen"):
        values = (deck[key] * (1 + n / 1e4) for n in itertools.count(1))
        seconds = median_time(
            lambda k=key, v=values: floatdeck.check(deck.with_inputs({k: next(v)})), 5 * repeats
        )
        print(f"| `{key}` | {1e3 * seconds:.0f} | 50 |")


def site_designs(scratch: Path, repeats: int) -> None:
    (scratch / "search.yaml").write_text("floater: pontoon-semi\nturbine: iea-15mw\nmethod: [least-cost]\n")
    print("\n| for `us-east-coast` | s | MB | target (s) |\n|---|---|---|---|")
    # A new folder each time, since a sweep would resume in its old one.
    fresh = (
        "import sys, tempfile; from floatdeck.cli import main\n"
        "main([*sys.argv[2:], '-o', tempfile.mkdtemp(dir=sys.argv[1])])"
    )
    for name, arguments, target in (
        ("`upscale oc4-semi --rating 15`", ["upscale", "oc4-semi", "--rating", "15"], 15),
        ("`least-cost` without the panel solver", ["sweep", scratch / "search.yaml", "-j", "1"], 60),
    ):
        seconds, memory = process(["-c", fresh, scratch, *arguments, "--site", "us-east-coast"], repeats)
        print(f"| {name} | {seconds:.1f} | {memory:.0f} | {target} |")


def wamit_files(main: Path, scratch: Path, repeats: int) -> None:
    import numpy as np

    import floatdeck
    from floatdeck.formats.modules import wamit
    from floatdeck.model.dimensions.froude import scale_table

    def ours(path: Path, name: str) -> None:
        (scratch / "ours").write_text(
            wamit.table_text(scale_table(wamit.read_table(path, name), name, 1.3), name)
        )

    def against_numpy(label: str, path: Path, name: str) -> None:
        own = median_time(lambda: ours(path, name), repeats)
        peer = median_time(lambda: np.savetxt(scratch / "numpy", np.loadtxt(path)), repeats)
        print(f"| {label} | {path.stat().st_size / 1e6:.1f} | {own:.3f} | {own / peer:.2f} |")

    print(
        "\n| WAMIT file | MB | read, scale and write (s) | of `loadtxt` and `savetxt` (target 1) |\n|---|---|---|---|"
    )
    tables = floatdeck.read(main).floater.potential_flow[0].tables
    for name in (
        name for name in tables if name not in ("1", "hst")
    ):  # numpy cannot read a .1 file's short rows
        against_numpy(f".{name}", Path(tables[name].file), name)
    (scratch / "tenfold.3").write_text(10 * (Path(tables["3"].file).read_text().rstrip() + "\n"))
    against_numpy(".3, ten times over", scratch / "tenfold.3", "3")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("deck", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--raft", nargs=2, metavar=("PYTHON", "EXAMPLE.yaml"))
    options = parser.parse_args()
    main_file = (next(options.deck.glob("*.fst")) if options.deck.is_dir() else options.deck).resolve()
    with tempfile.TemporaryDirectory() as folder:
        # First, while this process is small: a child's peak memory counts its parent's.
        whole_processes(main_file, Path(folder), options.repeats)
        site_loads(main_file, Path(folder), options.repeats, options.raft)
        sites_and_cases(main_file, Path(folder))
        site_designs(Path(folder), options.repeats)
        designs(main_file, options.repeats)
        edits(main_file, options.repeats)
        wamit_files(main_file, Path(folder), options.repeats)
