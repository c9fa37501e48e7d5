"""What changed its meaning or its place between versions: into today's form on reading, and back on writing."""

from __future__ import annotations

import math
import re
from typing import Any

from floatdeck.formats.syntax.by_label import UNTRANSLATABLE, ParsedFile, neutral_inputs
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.members import fill_groups, members
from floatdeck.model.hull.wave_grid import GRID_KEYS, with_fitted_grid
from floatdeck.model.values import DEFAULT, Inputs, is_number, rounded

WATER_KEYS = ("WtrDens", "WtrDpth", "MSL2SWL")
AIR_KEYS = ("AirDens", "KinVisc", "SpdSound", "Patm", "Pvap")
ENVIRONMENT_KEYS = ("Gravity", *AIR_KEYS, *WATER_KEYS)
_WAVE_CHANNEL = re.compile(r"Wave\dEl", re.IGNORECASE)
_POLAR = 10
_DAMPER_MODES = {3: 5, 4: 6, 5: 7}  # StC_DOF_MODE before 5.0, and from it
_BODY_KEYS = ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot", "PtfmVol0", "PtfmCOBxt", "PtfmCOByt")


def sea_keys() -> list[str]:
    """The inputs that HydroDyn's file held before SeaState had its own."""
    return [key for key, field in layout("HydroDyn").items() if list(field.labels) == ["3.5"]]


def settle_environment(
    environment: Inputs, module: Inputs, keys: tuple[str, ...], stated: frozenset[str]
) -> tuple[Inputs, Inputs]:
    """One value of each constant. A number in a module wins over the main file's, as it does in OpenFAST."""
    numbers = [key for key in keys if is_number(module.get(key))]
    notes = []
    for key in numbers:
        if (
            key in stated
            and key in (*WATER_KEYS, "AirDens")
            and abs(module[key] - environment[key]) > 1e-3 * abs(environment[key])
        ):
            message = (
                f"{key} is {module[key]:g} here and {environment[key]:g} in the main file. This value"
                ' overrides the main file\'s, but not in every module; write "default" here and the number'
                " there."
            )
            notes.append(warning("environment-conflict", message, module.origin(key)))
    taken = module.split(numbers, environment.kind)[1]
    return environment.merged(taken), module.updated(dict.fromkeys(numbers, DEFAULT)).noting(*notes)


def read_aero(aero: Inputs) -> Inputs:
    new: dict[str, Any] = {}
    if "WakeMod" in aero:
        wake = aero["WakeMod"]
        if wake in (10, 11, 12):  # 3.5's way to ask for the polar formulation
            wake, new["BEM_Mod"] = wake - _POLAR, 2
        new["Wake_Mod"] = 1 if wake == 2 else wake
        if wake == 1:
            new["DBEMT_Mod"] = -1 if aero.get("FrozenWake") else 0
    if "AFAeroMod" in aero:
        new["UA_Mod"] = int(aero.number("UAMod")) if aero["AFAeroMod"] == 2 else 0
    if "SkewMod" in aero:
        new["Skew_Mod"] = aero["SkewMod"] - 1
    aero = aero.without("WakeMod", "FrozenWake", "AFAeroMod", "UAMod", "SkewMod").updated(new)
    for key in ("Wake_Mod", "UA_Mod", "Skew_Mod"):
        aero.number(key)
    redistribution = DEFAULT if aero["SkewRedistr_Mod"] == 1 else aero["SkewRedistr_Mod"]
    return aero.updated(AoA34=aero.get("AoA34", aero["UA_Mod"] > 0), SkewRedistr_Mod=redistribution)


def write_aero(aero: Inputs, version: float) -> Inputs:
    if version >= 4.0:
        return aero
    unsteady, wake = aero["UA_Mod"] > 0, aero["DBEMT_Mod"]
    if aero["AoA34"] != unsteady:
        raise aero.fault(
            "AoA34",
            f"OpenFAST 3.5 ties it to unsteady aerodynamics; set it to {unsteady} or write the deck for 4.0",
        )
    polar = aero["BEM_Mod"] == 2 and aero["Wake_Mod"] in (0, 1)
    return aero.without("Wake_Mod", "UA_Mod", "Skew_Mod", "AoA34", *["BEM_Mod"] * polar).updated(
        WakeMod=(2 if aero["Wake_Mod"] == 1 and wake > 0 else aero["Wake_Mod"]) + _POLAR * polar,
        DBEMT_Mod=wake if wake > 0 else 2,
        FrozenWake=wake == -1,
        AFAeroMod=2 if unsteady else 1,
        UAMod=aero["UA_Mod"] if unsteady else 3,
        SkewMod=aero["Skew_Mod"] + 1,
    )


def _hub_about_shaft(structure: Inputs, about_teeter_pin: float) -> float:
    """What OpenFAST before 4.2 made of a two-bladed hub's one inertia, for the shaft's axis (kg m²)."""
    number = structure.number
    own = about_teeter_pin - number("HubMass") * (number("UndSling") - number("HubCM")) ** 2
    return rounded(own / math.cos(math.radians(number("Delta3"))) ** 2, 10)


def read_structure(parsed: ParsedFile) -> Inputs:
    structure = parsed.inputs
    if structure["NumBl"] != 2 or "HubIner_Teeter" in structure:
        return structure
    stated = structure["HubIner"]
    return structure.updated(HubIner_Teeter=stated, HubIner=_hub_about_shaft(structure, stated))


def write_structure(structure: Inputs, version: float) -> tuple[Inputs, list[Finding]]:
    if structure["NumBl"] != 2 or version >= 4.2:
        return structure, []
    teeter = structure.get("HubIner_Teeter", 0)
    older, implied = (
        structure.without("HubIner_Teeter").updated(HubIner=teeter),
        _hub_about_shaft(structure, teeter),
    )
    if math.isclose(implied, structure["HubIner"], rel_tol=1e-3):
        return older, []
    message = (
        f"OpenFAST {version} takes one inertia for a two-bladed hub and applies it about both axes. It is written"
        f" as HubIner_Teeter, so the hub has {implied:.4g} kg m² about the shaft and not {structure['HubIner']:.4g}."
    )
    return older, [warning("translated-input", message, structure.origin("HubIner"))]


def read_damper(parsed: ParsedFile) -> Inputs:
    mode = parsed.inputs["StC_DOF_MODE"]
    return (
        parsed.inputs
        if "5.0" in parsed.versions
        else parsed.inputs.updated(StC_DOF_MODE=_DAMPER_MODES.get(mode, mode))
    )


def write_damper(damper: Inputs, version: float) -> Inputs:
    if version >= 5.0:
        return damper
    for key in ("StC_DOF_MODE", "StC_CMODE"):
        if damper[key] == 3:
            raise damper.fault(
                key,
                f"the choice 3 does not exist in OpenFAST {version}; choose another or write the deck"
                " for 5.0",
            )
    older = {new: old for old, new in _DAMPER_MODES.items()}
    return damper.updated(StC_DOF_MODE=older.get(damper["StC_DOF_MODE"], damper["StC_DOF_MODE"]))


def read_hydro(parsed: ParsedFile) -> Inputs:
    hydro = parsed.inputs
    bodies = hydro["NBody"]
    if bodies < 1:
        raise hydro.fault("NBody", "it must be at least 1")
    files = 1 if hydro["NBodyMod"] == 1 else bodies
    sized = {}
    for key, count in {
        **dict.fromkeys((*_BODY_KEYS, "NAddDOF"), bodies),
        "WAMITULEN": files,
        "PotFile": files,
    }.items():
        values = hydro[key] if key in parsed.present else hydro[key] * count
        if len(values) < count:
            raise hydro.fault(
                key, f"{count} values are expected, one for each body, but it has {len(values)}"
            )
        sized[key] = values[:count]
    return hydro.updated(sized)


def split_channels(inputs: Inputs) -> tuple[Inputs, tuple[str, ...]]:
    """`inputs` without its channels of wave elevation, and those channels."""
    waves = tuple(filter(_WAVE_CHANNEL.match, inputs["OutList"]))
    return inputs.updated(OutList=tuple(name for name in inputs["OutList"] if name not in waves)), waves


def split_sea(hydro: Inputs) -> tuple[Inputs, Inputs]:
    """An older HydroDyn file as today's two."""
    hydro, sea = hydro.split(sea_keys(), "SeaState")
    absent = [key for key in sea_keys() if key not in sea]
    if absent:
        raise hydro.fault(absent[0], "this input is missing; add it")
    hydro, waves = split_channels(hydro)
    return hydro, neutral_inputs(sea.updated(Echo=hydro["Echo"], OutList=waves))


def without_idle_buoyancy_factors(hydro: Inputs) -> Inputs:
    """The factors on buoyancy at 1, as 3.5 has them, where no member makes use of them."""
    if any(row["MCoefMod"] == 1 and not row["PropPot"] for row in hydro.table("Members")):
        return hydro
    return hydro.updated(SimpleCyl=hydro.table("SimpleCyl").with_columns(SimplCb=[1], SimplCbMG=[1]))


def join_sea(hydro: Inputs, sea: Inputs) -> tuple[Inputs, list[Finding]]:
    """Today's two files as the one that 3.5 reads."""
    fields = layout("SeaState")
    for key in ("WvCrntMod", "ConstWaveMod", "MCFD", "WaveStMod"):
        if sea[key] != 0:
            raise sea.fault(
                key,
                f"OpenFAST 3.5 has no such feature ({fields[key].text}); set it to 0 or write the deck"
                " for 4.0",
            )
    kept = split_channels(sea)[1]
    lost = [
        key
        for key in sea.values
        if key not in (*sea_keys(), "Echo", "OutList") and sea[key] != fields[key].neutral
    ]
    lost += [name for name in sea["OutList"] if name not in kept]
    lost += ["SimplCb"] if without_idle_buoyancy_factors(hydro) != hydro else []
    message = f"OpenFAST 3.5 has no {', '.join(lost)}. Dropping that has no effect on the model."
    joined = (
        without_idle_buoyancy_factors(hydro)
        .merged(sea.split(sea_keys(), "HydroDyn")[1])
        .updated(OutList=(*(name for name in kept if name not in hydro["OutList"]), *hydro["OutList"]))
    )
    return joined, [note("dropped-input", message, sea.origin(lost[0]))] if lost else []


def with_grid(sea: Inputs, hydro: Inputs | None, depth: float) -> Inputs:
    """A sea from before the wave grid existed gets one that holds the hull."""
    if hydro is None or all(key in sea for key in GRID_KEYS):
        return sea
    return with_fitted_grid(sea, hydro, depth)


def modernise_hydro(hydro: Inputs, density: float, gravity: float) -> Inputs:
    """Mend a HydroDyn file from before member loads followed the platform's motion.

    Then the weight of the fill stayed where it was at rest, and decks put its righting moment into AddCLin.
    Today HydroDyn computes that moment itself, so leaving it there would count it twice.
    """
    notes = []
    if is_number(hydro["RdtnDT"]):
        message = (
            f'RdtnDT = {hydro["RdtnDT"]:g} becomes "default": in current versions it must equal the time'
            " step."
        )
        notes.append(note("translated-input", message, hydro.origin("RdtnDT")))
        hydro = hydro.updated(RdtnDT=DEFAULT)
    righting = -gravity * sum(group.height_moment() for group in fill_groups(hydro, density))
    stiffness = [list(row) for row in hydro["AddCLin"]]
    origin = hydro.origin("AddCLin")
    if righting and all(abs(stiffness[n][n] / righting - 1) < 0.1 for n in (3, 4)):
        message = (
            f"AddCLin's roll and pitch stiffness, {stiffness[4][4]:.4g} N m/rad, stood in for the ballast's"
            f" righting moment ({righting:.4g}), which HydroDyn now computes itself. It is taken out, so as"
            " not to count twice."
        )
        for n in (3, 4):
            rest = stiffness[n][n] - righting
            stiffness[n][n] = round(rest) if abs(rest) > 0.01 * abs(righting) else 0
        notes.append(note("translated-input", message, origin))
        hydro = hydro.updated(AddCLin=tuple(tuple(row) for row in stiffness))
    elif any(stiffness[n][n] for n in (2, 3, 4)) and (
        righting or any(not m.row["PropPot"] for m in members(hydro))
    ):
        message = (
            "AddCLin may stand in for the restoring of members and their fill, which HydroDyn now computes"
            " itself. floatdeck cannot tell which part does; keep only what is a real spring and save the"
            " file in a current layout."
        )
        notes.append(warning(UNTRANSLATABLE, message, origin))
    return hydro.noting(*notes)
