"""Edit one input at a time in a deck, run OpenFAST for a moment, and list where it and `check` disagree.

    OPENFAST=openfast python scripts/compare_check_with_openfast.py iti-barge oc3-spar --edits 300 --seed 1

The deck is first cut down to a run of a few steps. OpenFAST's verdicts are kept by the hash of the program and
the deck, so that measuring again costs only the checks. The exit status is 1 if under 98 % of the stops are
foreseen, or if a range or choice that OpenFAST accepts is called an error.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import floatdeck
from floatdeck.errors import FloatdeckError
from floatdeck.model.values import Table
from floatdeck.resources import cache_folder

GOAL = 0.98
PATIENCE = 3  # s of CPU time; an edit that makes the run longer than this gets no verdict
ELEMENT = 40.0  # m
RANGE_CODES = {
    *("out-of-range", "invalid-choice", "too-few-values", "output-node", "output-step", "wave-grid-points"),
    *(
        "wave-grid-depth",
        "impossible-inertia",
        "heights-out-of-order",
        "stations-out-of-order",
        "module-step",
    ),
}
SHORT_RUN = {
    "main.fst": {"TMax": "0.25"},
    "SeaState.dat": {"WaveTMax": "60", "NX": "2", "NY": "2", "NZ": "3"},
    "HydroDyn.dat": {"WaveTMax": "60", "RdtnTMax": "5"},
    "MoorDyn.dat": {"TmaxIC": "0"},
}
NEVER_EDITED = ("ZMQ_",)  # these make ROSCO open a socket
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_KEYED = re.compile(r"(?P<value>\S.*?)\s+(?P<mark>! )?(?P<key>[A-Za-z][\w()]*)\s+- ")


class Edit(NamedTuple):
    file: str
    index: int
    lines: tuple[str, ...]  # what stands in the place of that line
    name: str


def other_values(word: str) -> list[str]:
    """What someone might type in the place of `word`."""
    if word in ("True", "False"):
        return [str(word == "False")] * 4 + ["1"]
    if word.strip('"') == "default":
        return ["-1", "0", "0.01", "0.05", "1", "10"]
    if not _NUMBER.fullmatch(word):
        return ['"other"', "1"]
    value = float(word)
    scaled = [f"{value * factor:.8g}" for factor in (-1, 0.1, 2, 10, 1000)] if value else ["0.5", "400"]
    choices = [str(n) for n in (1, 2, 3, 4, 5, 7, 12)] if word.lstrip("-").isdigit() and value < 13 else []
    return [new for new in ("-1", "-1", "0", "0", *scaled, *choices) if float(new) != value]


def edits_of_line(file: str, index: int, line: str, chance: random.Random) -> Iterator[Edit]:
    """One edit of a value on the line, and now and then one of its layout."""
    keyed, words = _KEYED.match(line), line.split()
    is_row = not keyed and any(_NUMBER.fullmatch(word) for word in words[:2]) and index > 1
    label = keyed["key"] if keyed else f"line {index + 1}"
    if label.startswith(NEVER_EDITED) or not words:
        return
    if keyed or is_row:
        cells = list(re.finditer(r"[^\s,]+", keyed["value"] if keyed else line))
        column = chance.randrange(len(cells))
        cell = cells[column]
        new = chance.choice(other_values(cell[0]))
        place = f"{label}[{column + 1}]" if len(cells) > 1 else label
        yield Edit(
            file, index, (line[: cell.start()] + new + line[cell.end() :],), f"{place}: {cell[0]} -> {new}"
        )
    if chance.random() < 0.12:
        slips = {
            "deleted": (),
            "doubled": (line, line),
            "after a blank line": ("", line),
            "after a remark": ("! a remark", line),
        }
        if keyed:
            slips["mislabelled"] = (line[: keyed.start("key")] + "X" + line[keyed.start("key") :],)
            slips["with a second value"] = (f"{words[0]} {line}",)
            slips["with a decimal point"] = (re.sub(r"^(-?\d+)\b(?!\.)", r"\1.0", line),)
        slip = chance.choice(sorted(slips))
        if slips[slip] != (line,):
            yield Edit(file, index, slips[slip], f"{label} {slip}")


def sampled_edits(folder: Path, count: int, seed: str, only: str) -> list[Edit]:
    """Edits drawn evenly from the keyed lines and headings, and from a few rows of each long table."""
    chance, found = random.Random(seed), []
    files = sorted(path for path in folder.iterdir() if path.suffix in (".fst", ".dat", ".IN"))
    for _ in range(4):
        for path in files:
            lines = path.read_text().splitlines()
            rows = [n for n, line in enumerate(lines) if not _KEYED.match(line) and line[:1] not in "-=!"]
            skipped = set(rows) - set(chance.sample(rows, min(len(rows), 30 if "Dyn." in path.name else 10)))
            for index, line in enumerate(lines):
                if index not in skipped:
                    found += edits_of_line(path.name, index, line, chance)
    wanted = [edit for edit in dict.fromkeys(found) if re.search(only, f"{edit.file} {edit.name}")]
    chance.shuffle(wanted)
    return wanted[:count]


def set_inputs(path: Path, values: dict[str, str]) -> None:
    lines = path.read_text().splitlines()
    for n, line in enumerate(lines):
        if (keyed := _KEYED.match(line)) and keyed["key"] in values:
            lines[n] = values[keyed["key"]] + line[keyed.end("value") :]
    path.write_text("\n".join(lines) + "\n")


def prepare(name: str, version: str, settings: list[str], folder: Path) -> None:
    deck = floatdeck.read(name)
    if hydro := deck.floater.hydro:  # most of OpenFAST's start goes into the members' nodes
        coarse = (row.updated(MDivSize=max(row["MDivSize"], ELEMENT)) for row in hydro.table("Members"))
        deck = replace(deck, floater=replace(deck.floater, hydro=hydro.updated(Members=Table(tuple(coarse)))))
    floatdeck.write(deck, folder, openfast_version=version)
    for file, values in SHORT_RUN.items():
        if (folder / file).exists():
            set_inputs(folder / file, values)
    for setting in settings:
        file, _, assignment = setting.partition(":")
        key, _, value = assignment.partition("=")
        set_inputs(folder / file, {key: value})


class Program:
    """OpenFAST, with a memory of what it said."""

    def __init__(self, path: str) -> None:
        self.path = shutil.which(path) or sys.exit(f"{path} is not a program; name OpenFAST in $OPENFAST")
        self.memory = (
            cache_folder() / "verdicts" / hashlib.sha256(Path(self.path).read_bytes()).hexdigest()[:16]
        )
        self.memory.mkdir(parents=True, exist_ok=True)

    def verdict(self, folder: Path, inputs: list[Path]) -> tuple[str, str]:
        """Whether the deck "runs", "stops" or is "slow", and OpenFAST's last words."""
        contents = b"\0".join(path.read_bytes() for path in inputs)
        if re.search(rb"(?im)^\s*(?!0\s)\S+\s+! ZMQ_Mode", contents):
            sys.exit("ZMQ_Mode is on, and ROSCO would open a socket; set it to 0")
        kept = self.memory / hashlib.sha256(contents).hexdigest()
        if not kept.exists() or json.loads(kept.read_text())[0] == "slow":  # the machine may have been busy
            kept.write_text(json.dumps(self._run(folder)))
        outcome, words = json.loads(kept.read_text())
        return outcome, words

    def _run(self, folder: Path) -> tuple[str, str]:
        def limited() -> None:
            resource.setrlimit(resource.RLIMIT_CPU, (PATIENCE, PATIENCE))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

        output = b""
        with subprocess.Popen(
            [self.path, "main.fst"],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "GFORTRAN_UNBUFFERED_PRECONNECTED": "y"},
            preexec_fn=limited,
        ) as run:
            for line in run.stdout or ():
                output += line
                if b"Aborting OpenFAST" in line:  # it then spins for 3 s, which would pass for a slow run
                    run.terminate()
        if run.returncode in (-signal.SIGKILL, -signal.SIGXCPU):
            return "slow", ""
        said = " ".join(output.decode(errors="replace").split())
        if run.returncode == 0 and "terminated normally" in said:
            return "runs", ""
        return "stops", re.split(r"OpenFAST encountered an error|Backtrace", said)[0][-260:]


def errors_of(folder: Path) -> dict[str, str]:
    """The first message of each kind of error that `check` gives. A refusal to read the deck is one too."""
    try:
        findings = floatdeck.check(folder).findings
    except FloatdeckError as fault:
        return {"refused": str(fault).replace(f"{folder}/", "")}
    return {found.code: found.message for found in reversed(findings) if found.severity == "error"}


def compare(name: str, program: Program, options: argparse.Namespace, folder: Path) -> Counter[str]:
    prepare(name, options.version, options.set, folder)
    inputs = sorted(path for path in folder.rglob("*") if path.is_file())
    outcome, words = program.verdict(folder, inputs)
    if outcome != "runs" or (not options.no_check and (words := str(errors_of(folder) or ""))):
        sys.exit(f"{name} is at fault before any edit: {words or outcome}")
    tally: Counter[str] = Counter()
    for edit in sampled_edits(
        folder, options.edits, f"{options.seed} {name} {options.version}", options.only
    ):
        path = folder / edit.file
        original = path.read_text()
        lines = original.splitlines()
        path.write_text("\n".join([*lines[: edit.index], *edit.lines, *lines[edit.index + 1 :]]) + "\n")
        outcome, words = program.verdict(folder, inputs)
        tally[outcome] += 1
        skipped = options.no_check or outcome == "slow" or (options.stops_only and outcome == "runs")
        try:
            errors = {} if skipped else errors_of(folder)
        except Exception as crash:  # the one thing that check must never do
            tally["crashed"] += 1
            print(f"CRASHED {name} {edit.file} {edit.name}: {crash!r}", flush=True)
            continue
        finally:
            path.write_text(original)
        if skipped or bool(errors) == (outcome == "stops"):
            tally["foreseen"] += bool(errors)
            continue
        kind = "missed" if not errors else "wrong range" if RANGE_CODES & set(errors) else "other error"
        tally[kind] += 1
        said = words or " | ".join(f"{code}: {message[:130]}" for code, message in errors.items())
        print(f"{kind.upper()} {name} {edit.file} {edit.name}: {said}", flush=True)
    return tally


def summary(name: str, tally: Counter[str]) -> str:
    return (
        f"{name}: {tally['foreseen']} of {tally['stops']} stops foreseen"
        f" ({tally['foreseen'] / max(tally['stops'], 1):.1%}). Of {tally['runs']} edits that run,"
        f" {tally['wrong range']} got an error of range or choice and {tally['other error']} another error."
        f" {tally['slow']} were too slow to judge, and {tally['crashed']} crashed check."
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("decks", nargs="+", help="built-in names or paths")
    parser.add_argument("--version", default="5.0", help="that of the program in $OPENFAST")
    parser.add_argument("--edits", type=int, default=200, help="for each deck")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--only", default="", metavar="PATTERN", help="keep the edits whose names match")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="FILE:KEY=VALUE",
        help="change the deck before the edits",
    )
    parser.add_argument("--stops-only", action="store_true", help="check only the decks that stop")
    parser.add_argument("--no-check", action="store_true", help="only collect OpenFAST's verdicts")
    options = parser.parse_args()
    program, total = Program(os.environ.get("OPENFAST", "openfast")), Counter[str]()
    for name in options.decks:
        with tempfile.TemporaryDirectory() as scratch:
            tally = compare(name, program, options, Path(scratch) / "deck")
        print(summary(name, tally), flush=True)
        total += tally
    print(summary("In all", total))
    fails = total["foreseen"] < GOAL * total["stops"] or total["wrong range"] or total["crashed"]
    sys.exit(int(bool(fails) and not options.no_check))


if __name__ == "__main__":
    main()
