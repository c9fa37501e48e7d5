"""Inputs that name a file. A `Deck` holds the file's content, so a new name is read at once."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.modules.carried import WIND_KEYS
from floatdeck.formats.modules.wamit import files_needed
from floatdeck.formats.named_files import NamedFiles
from floatdeck.formats.rosco.library import with_library
from floatdeck.formats.syntax.layout import layout
from floatdeck.jobs.inputs.catalogue import Entry
from floatdeck.jobs.inputs.places import DAMPERS, Place, at, modules_of, put
from floatdeck.model.deck import Deck
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import UNUSED, Attachment, Inputs, Missing

_BESIDE: dict[tuple[str, str], Place] = {
    ("OpenFAST", "InflowFile"): ("site", "wind"),
    ("OpenFAST", "MooringFile"): ("mooring",),
    ("ServoDyn", "SStCfiles"): DAMPERS,
    ("ServoDyn", "DLL_FileName"): ("controller", "library"),
}
_ROSCO_FILES = ("PerfFileName", "OL_Filename")
# Each switch, the values of it that need a file, and that file's input.
_NEEDED = {
    "OpenFAST": (
        ("CompSub", (1, 2), "SubFile"),
        ("CompIce", (1, 2), "IceFile"),
        ("CompSoil", (1,), "SoilFile"),
    ),
    "ElastoDyn": (("Furling", (True,), "FurlFile"),),
    "InflowWind": tuple(("WindType", (kind,), key) for kind, keys in WIND_KEYS.items() for key in keys),
    "AeroDyn": (
        ("CompAA", (True,), "AA_InputFile"),
        ("Wake_Mod", (3,), "OLAFInputFileName"),
        ("TFinAero", (True,), "TFinFile"),
    ),
    "ServoDyn": tuple((key, (5,), "DLL_InFile") for key in ("PCMode", "VSContrl", "YCMode", "HSSBrMode")),
    "ROSCO": (("WE_Mode", (1, 2), "PerfFileName"), ("OL_Mode", (1, 2), "OL_Filename")),
    "StC": (("StC_DOF_MODE", (6,), "PrescribedForcesFile"),),
    "SeaState": (("WaveMod", (5, 6, 7), "WvKinFile"),),
    "HydroDyn": (("PotMod", (1,), "PotFile"),),
}


class HeldFile(str):
    """A file's name that brings the content along, so that it can be given to this deck or to another."""

    content: Any

    def __new__(cls, name: str, content: Any = None) -> Self:
        held = super().__new__(cls, name)
        held.content = content
        return held


def is_file(value: object) -> bool:
    return isinstance(value, Inputs | Attachment | Missing | PotentialFlow | Performance)


def names_a_file(entry: Entry) -> bool:
    return entry.field.type.startswith("path") or (entry.kind == "ROSCO" and entry.key in _ROSCO_FILES)


def named(value: Any) -> str:
    match value:
        case Inputs():
            return HeldFile(Path(value.file).name or f"{value.kind}.dat", value)
        case Attachment() | Missing():
            return HeldFile(value.name, value)
        case PotentialFlow():
            return HeldFile(Path(value.tables["1"].file).stem or "hull", value)
        case Performance():
            return HeldFile("Cp_Ct_Cq.txt", value)
    return str(value)


def held_beside(deck: Deck, entry: Entry) -> Any:
    """The value of an input that the model keeps apart from its module's; None for any other input."""
    place = _BESIDE.get((entry.kind, entry.key))
    if place is None:
        return None
    value = at(deck, place)
    return value if isinstance(value, tuple) else value or UNUSED


def _content(reader: NamedFiles, entry: Entry, given: Any, old: Any) -> Any:
    if isinstance(given, HeldFile):
        if is_file(old) and not isinstance(old, Missing) and _sort(given.content) != _sort(old):
            raise InputError(f"{given} is another kind of file than this input names")
        return given.content
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"it needs the name of a file, not {given!r:.40}")
    name = os.fspath(given)
    if name.lower() in (UNUSED, "none", ""):
        return UNUSED
    if name == named(old) and not list(Path(name).parent.glob(f"{Path(name).name}*")):
        return old
    return reader.read(entry.key, name)


def _sort(content: Any) -> object:
    return content.kind.replace("MAP", "MoorDyn") if isinstance(content, Inputs) else type(content)


def with_file(deck: Deck, entry: Entry, given: Any, old: Any) -> Deck:
    """Paths are from the working directory."""
    is_listed = isinstance(old, tuple) and isinstance(given, list | tuple | np.ndarray)
    if not is_listed and not isinstance(given, str | os.PathLike):
        raise InputError(f"it needs the name of a file, not {given!r:.40}")
    if (entry.kind, entry.key) == ("ServoDyn", "DLL_FileName"):
        return deck if given == old else with_library(deck, Path(given))
    reader = NamedFiles(deck, at(deck, entry.place))
    if isinstance(old, tuple):
        names = [given] if isinstance(given, str | os.PathLike) else list(given)
        olds = (*old, *(UNUSED,) * len(names))
        content: Any = tuple(
            _content(reader, entry, name, was) for name, was in zip(names, olds, strict=False)
        )
    else:
        content = _content(reader, entry, given, old)
    if content == old:
        return deck
    place = _BESIDE.get((entry.kind, entry.key))
    deck = put(deck, place or (*entry.place, entry.key), None if place and content == UNUSED else content)
    if entry.key == "InflowFile":
        deck = replace(deck, simulation=deck.simulation.updated(CompInflow=int(content != UNUSED)))
    files = deck.provenance.files | reader.paths
    return replace(deck, provenance=replace(deck.provenance, files=files))


def _always_needed(deck: Deck, inputs: Inputs) -> list[str]:
    blades = range(1, deck.turbine.blade_count + 1)
    return {
        "ElastoDyn": ["TwrFile", *(f"BldFile({n})" for n in blades if not deck.turbine.beam_blades)],
        "AeroDyn": ["AFNames", *(f"ADBlFile({n})" for n in blades)],
        "BeamDyn": ["BldFile"],
    }.get(inputs.kind, [])


def lacking(deck: Deck) -> Iterator[InputError]:
    """A fault for each file that the deck's switches need, and that it does not hold."""
    hydro = deck.floater.hydro
    for data in deck.floater.potential_flow if hydro and hydro["PotMod"] == 1 else ():
        for ending, switch in files_needed(hydro).items() if hydro else ():
            if ending not in data.tables and ending not in data.state_spaces:
                yield InputError(
                    f"this needs a WAMIT file .{ending}, which the hull lacks; give a PotFile with one",
                    key=switch,
                )
    for module in modules_of(deck):
        inputs = at(deck, module.places[0])
        rules = _NEEDED.get(module.kind, ())
        reasons = {
            key: f"{switch} is {inputs[switch]}"
            for switch, values, key in rules
            if inputs.get(switch) in values
        }
        reasons |= dict.fromkeys(_always_needed(deck, inputs), f"the deck has {module.name}")
        for key, reason in reasons.items():
            value = inputs.get(key, UNUSED)
            is_unused = UNUSED in value[:1] or not value if isinstance(value, tuple) else value == UNUSED
            if is_unused and key in layout(module.kind):
                message = f"{reason}, so OpenFAST needs this file; name it in the same edit"
                yield InputError(message, key=f"{module.name}.{key}")
