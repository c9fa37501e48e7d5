"""The decks of the differential test: a floater in some state, written for one version and then edited as text."""

import functools
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

from decks import ROOT, deck, set_input, with_damper
from floatdeck.formats import output_folder
from floatdeck.formats.write import render_deck
from floatdeck.jobs.write_deck import ready_for

VERSIONS = ("3.5", "4.1", "5.0")
FLOATERS = {"semi": "oo-star", "spar": "oc3-spar", "tlp": "mit-tlp", "ballasted semi": "oc4-semi"}
OWN_STEP = 0.025  # s, of the built-in decks
DURATION = 30  # s; unfeathered blades or a tripped generator show within 10


def each_blade(key, value):
    return {f"{key}({blade})": value for blade in (1, 2, 3)}


COARSE = {
    "main.TMax": DURATION,
    "main.DT": 0.05,
    "main.DT_Out": 0.1,
    "main.OutFileFmt": 1,
    "ElastoDyn.FlapDOF2": False,
    "ElastoDyn.BldNodes": 8,
    "ElastoDyn.TwrNodes": 8,
    "SeaState.WaveTMax": 120,
    "SeaState.WaveDT": 0.25,
    "HydroDyn.RdtnTMax": 10,
    "MoorDyn.TmaxIC": 10,
}
_UNCONTROLLED = {"ServoDyn.PCMode": 0, "ServoDyn.VSContrl": 0, "ServoDyn.TimGenOn": 9999.9} | {
    f"ServoDyn.SIG_{key}": value for key, value in {"SlPc": 1, "SySp": 1000, "RtTq": 1, "PORt": 2}.items()
}


def _held_at(pitch):
    return _UNCONTROLLED | each_blade("ElastoDyn.BlPitch", pitch) | each_blade("ServoDyn.PitNeut", pitch)


STATES = {
    "operating": {},
    "parked": _held_at(90)
    | {"ElastoDyn.GenDOF": False, "ElastoDyn.RotSpeed": 0, "InflowWind.HWindSpeed": 47.5}
    | {"AeroDyn.Wake_Mod": 0, "AeroDyn.WakeMod": 0, "SeaState.WaveHs": 6, "SeaState.WaveTp": 12},
    "idling": _held_at(82)
    | {"ElastoDyn.RotSpeed": 0.5, "InflowWind.HWindSpeed": 35}
    | {"AeroDyn.Wake_Mod": 0, "AeroDyn.WakeMod": 0},
    "start-up": each_blade("ElastoDyn.BlPitch", 30)
    | each_blade("ServoDyn.PitNeut", 30)
    | {"ElastoDyn.RotSpeed": 3, "ServoDyn.TPCOn": 8, "ServoDyn.TimGenOn": 12},
    "shutdown": each_blade("ServoDyn.TPitManS", 10)
    | each_blade("ServoDyn.PitManRat", 6)
    | each_blade("ServoDyn.BlPitchF", 90)
    | {"ServoDyn.TimGenOf": 10},
    "decay": {"main.CompInflow": 0, "main.CompAero": 0, "main.CompServo": 0}
    | {"ElastoDyn.GenDOF": False, "ElastoDyn.RotSpeed": 0, "SeaState.WaveMod": 0, "HydroDyn.ExctnMod": 0},
    "second-order": {"SeaState.WvDiffQTF": True, "SeaState.WvSumQTF": True, "HydroDyn.NewmanApp": 8}
    | {"SeaState.WaveHs": 5, "SeaState.WaveTp": 10, "SeaState.WvHiCOff": 1.5},
}
# These have the same meaning in every version that has them, so a state may give them all.
_NOT_IN_EVERY_VERSION = re.compile(r"PitNeut|Wake_?Mod")
_PAIRS = {
    "up": (("3.5", "5.0"), ("4.1", "5.0"), ("3.5", "4.1")),
    "down": (("5.0", "3.5"), ("5.0", "4.1"), ("4.1", "3.5")),
}


@dataclass(frozen=True)
class Scenario:
    floater: str
    state: str
    source: str
    target: str
    edits: dict = field(default_factory=dict)  # by "Module.Key", in the source version's words
    damper: str = ""  # its place, as in ServoDyn

    @property
    def name(self):
        extras = [key.split(".")[1].split("(")[0] for key in self.edits][:1] + [f"{self.damper}StC"] * bool(
            self.damper
        )
        return "-".join([self.floater, self.state, self.source, "to", self.target, *extras]).replace(" ", "-")


def standard():
    """Each state on each kind of floater, upward and downward. The pairs of versions take turns."""
    return [
        Scenario(floater, state, *pairs[(row + column) % 3])
        for row, state in enumerate(STATES)
        for column, floater in enumerate(("semi", "spar", "tlp"))
        for pairs in _PAIRS.values()
    ]


def kept():
    """The standard scenarios, and one for each difference that random edits or OpenFAST's source have shown."""
    yawed = {"InflowWind.PropagationDir": 20}
    friction = {"ElastoDyn.YawFrctMod": 1, "ElastoDyn.M_CSmax": 3e7, "ElastoDyn.M_CD": 3e7}
    friction |= {
        "ElastoDyn.YawDOF": True,
        "ElastoDyn.NacYaw": 5,
        "ServoDyn.YawSpr": 2e8,
        "ServoDyn.YawDamp": 2e7,
    }
    stiff_yaw = {"ElastoDyn.YawDOF": True, "ServoDyn.YawSpr": 4e9, "ServoDyn.YawDamp": 4e7}
    tight = Scenario("semi", "operating", "5.0", "4.1", {"main.RhoInf": 0, "main.ModCoupling": 3})
    return [
        *standard(),
        Scenario("semi", "operating", "4.1", "5.0", {"ServoDyn.BPCutoff": 0.5}),
        Scenario("ballasted semi", "decay", "4.1", "3.5"),
        Scenario("tlp", "shutdown", "3.5", "4.1", {"AeroDyn.WakeMod": 2} | yawed),
        Scenario("tlp", "operating", "3.5", "5.0", {"AeroDyn.SkewMod": 1, "AeroDyn.AFAeroMod": 2} | yawed),
        Scenario("semi", "operating", "4.1", "5.0", damper="S"),
        Scenario("semi", "operating", "5.0", "3.5", damper="N"),
        Scenario("semi", "operating", "4.1", "5.0", friction),
        Scenario("semi", "operating", "4.1", "5.0", friction, damper="S"),
        Scenario("spar", "parked", "3.5", "5.0", stiff_yaw),
        Scenario(
            "semi", "operating", "5.0", "4.1", each_blade("ServoDyn.PitNeut", 15) | {"ServoDyn.TPCOn": 12}
        ),
        tight,
        replace(tight, edits={"main.ModCoupling": 3}),
    ]


@functools.cache
def _files(floater, version):
    return render_deck(ready_for(deck(FLOATERS[floater]), version)[0], version).files


def _edit(folder, name, value):
    module, key = name.split(".")
    if module == "SeaState" and not (folder / "SeaState.dat").exists():
        module = "HydroDyn"
    file = folder / {"main": "main.fst", "ROSCO": "DISCON.IN"}.get(module, f"{module}.dat")
    try:
        set_input(file, key, value)
    except StopIteration:
        assert _NOT_IN_EVERY_VERSION.match(key), f"{file.name} has no {key}"


def _with_long_elements(file):
    """From 4.0 on, most of a run's time goes into the waves at the members' nodes."""
    lines = file.read_text().splitlines()
    heading = next(n for n, line in enumerate(lines) if "MDivSize" in line.split())
    column, count = lines[heading].split().index("MDivSize"), int(lines[heading - 1].split()[0])
    for number in range(heading + 2, heading + 2 + count):
        cells = lines[number].split()
        lines[number] = "  ".join([*cells[:column], "8", *cells[column + 1 :]])
    file.write_text("\n".join(lines) + "\n")


def _drift_in_head_seas(floater):
    table = ROOT / "reference_decks" / "mean_drift" / f"{FLOATERS[floater]}.8"
    return "".join(row for row in table.read_text().splitlines(keepends=True) if row.split()[1] == "0")


def write_source(scenario, folder):
    """The scenario's main file. Its state and edits are typed into the text, so no translation has touched them."""
    folder = Path(folder)
    output_folder.put(folder, _files(scenario.floater, scenario.source))
    if scenario.state == "second-order":
        (folder / "HydroData" / "hull.8").write_text(_drift_in_head_seas(scenario.floater))
    for name, value in (COARSE | STATES[scenario.state] | scenario.edits).items():
        _edit(folder, name, value)
    if scenario.floater != "ballasted semi":  # its ballast depends on the elements before 4.1
        _with_long_elements(folder / "HydroDyn.dat")
    if scenario.damper:
        with_damper(folder, scenario.damper, scenario.source, StC_X_M=50_000, StC_X_K=2e5, StC_X_C=2e4)
    return folder / "main.fst"
