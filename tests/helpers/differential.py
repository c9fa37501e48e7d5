"""A deck in its own version of OpenFAST, beside its conversion in the target version."""

import json
import math
import os
import re
from dataclasses import dataclass, replace

import numpy as np
import pytest

import floatdeck
from decks import ROOT
from floatdeck.jobs.running.process import RunFailed
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.write_deck import after_converting, write_deck
from runs import run_in
from scenarios import COARSE, OWN_STEP, write_source

DIGESTS = ROOT / "tests" / "data" / "differential.json"
TOLERANCE = 0.05  # RMS difference over the channel's range
# Each channel, and the range under which its motion is noise, in OpenFAST's units.
CHANNELS = {
    **dict.fromkeys(("ptfmsurge", "ptfmsway", "ptfmheave", "oopdefl1"), 0.2),
    # 3.5 reports small rotations, and later versions Euler angles, which differ by half the product of two.
    **dict.fromkeys(("ptfmroll", "ptfmpitch", "ptfmyaw"), 0.5),
    "rotspeed": 0.2,
    **dict.fromkeys(("ttdspfa", "ttdspss"), 0.05),
    **dict.fromkeys(("twrbsmxt", "twrbsmyt"), 5000),
    **dict.fromkeys(("fairten1", "fairten2"), 50_000),
    "bldpitch1": 1,
    "genpwr": 200,
    "rootmyc1": 1000,
    "wave1elev": 0.2,
}
SIDEWAYS = {"ptfmsway", "ptfmroll", "ptfmyaw", "ttdspss", "twrbsmxt"}
# A warning about one of these inputs excuses only what that change of OpenFAST can move.
EXCUSES = {
    "PtfmYDOF": SIDEWAYS,
    "RhoInf": {"ttdspfa", "ttdspss", "twrbsmxt", "twrbsmyt", "oopdefl1", "rootmyc1"},
    "FillFSLoc": SIDEWAYS | {"ptfmpitch", "ptfmsurge", "twrbsmyt", "ttdspfa"},
}


@dataclass(frozen=True)
class Comparison:
    misses: dict  # by channel
    named: list  # the inputs that the conversion's warnings name
    step: float = COARSE["main.DT"]

    @property
    def differing(self):
        return {channel for channel, miss in self.misses.items() if miss > TOLERANCE}

    @property
    def unexplained(self):
        return self.differing.difference(*(EXCUSES.get(key, CHANNELS) for key in self.named))

    @property
    def worst(self):
        return max(self.misses.items(), key=lambda item: item[1])


class SourceFails(Exception):
    """The unconverted deck does not run in its own version, so there is nothing to compare."""


def program(version):
    variable = "OPENFAST_" + version.replace(".", "_")
    if not os.environ.get(variable):
        pytest.skip(f"needs OpenFAST {version}; name the program in ${variable}")
    return Program.find(os.environ[variable])


def misses(series, original):
    assert np.array_equal(series["time"].round(3), original["time"].round(3))
    return {
        channel: float(
            np.sqrt(np.mean((series[channel] - original[channel]) ** 2))
            / max(np.ptp(original[channel]), noise)
        )
        for channel, noise in CHANNELS.items()
        if channel in original
    }


def converted(scenario, main, folder):
    """The conversion, and the findings that `floatdeck convert` prints for it."""
    source = floatdeck.read(main)
    written = write_deck(source, folder, scenario.target)
    return written, after_converting(source, written)


def named_inputs(scenario, findings):
    """The edited inputs, and those of EXCUSES, that a warning about the change of version names."""
    of_conversion = ("program-changed", "dropped-input", "translated-input")
    said = " ".join(one.message for one in findings if one.severity != "note" and one.code in of_conversion)
    keys = {name.split(".")[1].split("(")[0] for name in scenario.edits.keys() - COARSE.keys()} | {*EXCUSES}
    return sorted(key for key in keys if re.search(rf"\b{key}\b", said))


def _compared(scenario, folder):
    own, target = program(scenario.source), program(scenario.target)
    main = write_source(scenario, folder / "source")
    try:
        original = run_in(own, main, timeout=600)
    except RunFailed as failure:
        raise SourceFails(str(failure)) from None
    written, findings = converted(scenario, main, folder / "converted")
    try:
        found = misses(run_in(target, written.main_file, timeout=600), original)
    except RunFailed as failure:
        print(failure)
        return Comparison({"the run": math.inf}, named_inputs(scenario, findings))
    return Comparison(found, named_inputs(scenario, findings))


def compared(scenario, folder):
    """The solvers' errors differ at the coarse step, so a difference there is judged at the decks' own step."""
    coarse = _compared(scenario, folder)
    if not coarse.unexplained:
        return coarse
    finer = replace(scenario, edits=scenario.edits | {"main.DT": OWN_STEP})
    return replace(_compared(finer, folder / "finer"), step=OWN_STEP)


def keyed_values(folder):
    """Each keyed line of the deck's module files, read without floatdeck."""
    line = re.compile(r"^(?P<value>\S.*?)\s+(?P<key>[A-Za-z][\w()]*)\s+- ", re.MULTILINE)
    return {
        f"{file.stem}.{found['key']}": " ".join(found["value"].split())
        for file in (folder / "main.fst", *sorted(folder.glob("*.dat")))
        for found in line.finditer(file.read_text())
        if "damper" not in found["value"] and "StC" not in file.stem and not file.stem.startswith("damper")
    }


def translation(folder):
    """The inputs that the conversion in `folder` added or changed, with their new values."""
    old, new = (keyed_values(folder / name) for name in ("source", "converted"))
    return {key: value for key, value in new.items() if old.get(key) != value}


def recorded():
    """For each scenario, the translation that was run, and how the two runs compared."""
    stored = json.loads(DIGESTS.read_text())
    return {
        name: digest | {"inputs": stored["usual"][digest["versions"]] | digest["inputs"]}
        for name, digest in stored["scenarios"].items()
    }


def record(digests):
    """Stores the digests. What all the translations between two versions share is stored once."""
    usual = {}
    for digest in digests.values():
        shared = usual.setdefault(digest["versions"], digest["inputs"])
        usual[digest["versions"]] = dict(shared.items() & digest["inputs"].items())
    own = {
        name: digest | {"inputs": dict(digest["inputs"].items() - usual[digest["versions"]].items())}
        for name, digest in digests.items()
    }
    parts = (
        f' "{title}": {{\n'
        + ",\n".join(f'  "{name}": {json.dumps(part[name], sort_keys=True)}' for name in sorted(part))
        + "\n }"
        for title, part in (("usual", usual), ("scenarios", own))
    )
    DIGESTS.write_text("{\n" + ",\n".join(parts) + "\n}\n")
