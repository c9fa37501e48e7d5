"""Two decks laid side by side as pairs of like quantities, whatever their versions, file names or numbering."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np

from floatdeck.formats.behaviour.pitch import with_held_pitch
from floatdeck.formats.behaviour.solvers import stall_integrator
from floatdeck.formats.modules.airfoils_and_wind import safe_name
from floatdeck.formats.modules.channels import with_comparable_channels
from floatdeck.formats.modules.translate import split_channels, without_idle_buoyancy_factors
from floatdeck.formats.syntax import text
from floatdeck.formats.syntax.layout import layout
from floatdeck.formats.syntax.meanings import unit_of
from floatdeck.model.deck import PLATFORM_KEYS, Deck
from floatdeck.model.dimensions.floater import Dimension, dimension_in, dimension_of
from floatdeck.model.hull.wave_grid import GRID_KEYS
from floatdeck.model.mooring.seabed import with_seabed_stated
from floatdeck.model.turbine.blade_pitch import (
    controlled_later,
    held_pitch,
    starts_uncontrolled,
    with_neutral_pitch_stated,
)
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import (
    DEFAULT,
    Array,
    Attachment,
    Inputs,
    Missing,
    Row,
    Table,
    WindField,
    is_number,
)
from floatdeck.similarity.deck import with_all_defaults_stated
from floatdeck.similarity.files import same_field

_IDENTITIES = ("JointID", "MemberID", "PropSetID", "AxCoefID", "ID", "Name")
_TABLES = ("LineTypes", "Points", "Lines")
_SOLVERS = {"MAP": "MAP++", "MoorDyn": "MoorDyn"}
_FILE_LINE = re.compile(r"\s*@|.*\sBL_file\b", re.IGNORECASE)


@dataclass(frozen=True)
class Pair:
    """One input of both decks. A table's column holds a value for each of `rows`."""

    module: str
    key: str
    old: Any
    new: Any
    unit: str = ""
    dimension: Dimension | None = None
    rows: tuple[Any, ...] | None = None
    summary: str = ""  # stands for values that are too many to show


def _unit(kind: str, key: str) -> str:
    field = layout(kind).get(key)
    return unit_of(field) if field else ""


def _dimension(inputs: Inputs, name: str, of_floater: bool) -> Dimension | None:
    if inputs.kind == "ElastoDyn":
        return dimension_of("Platform", name) if name in PLATFORM_KEYS else None
    return dimension_in(inputs, name) if of_floater or inputs.kind != "StC" else None


def _content(file: Attachment | Performance) -> tuple[Any, ...]:
    """What a carried file says: its words and numbers without remarks, or a digest if it is not text."""
    if isinstance(file, Attachment) and (
        b"\0" in file.content[:1000] or len(file.content) > text.MAX_INPUT_BYTES
    ):
        return (
            hashlib.sha256(file.content).hexdigest(),
            *(word for part in file.parts for word in _content(part)),
        )
    content = file.text if isinstance(file, Performance) else text.decode(file.content)
    lines = (text.split_remark(line)[0] for line in content.split("\n") if not _FILE_LINE.match(line))
    words = [
        word.lower().strip('"') if (number := text.to_number(word)) is None else number
        for line in lines
        for word in text.words(line)
    ]
    return (*words, *(word for part in getattr(file, "parts", ()) for word in _content(part)))


def _plain(value: Any) -> Any:
    if isinstance(value, Missing):
        return f"{safe_name(value.name)} (missing)"
    if isinstance(value, Inputs):
        return value.kind
    return (
        value.name
        if isinstance(value, Attachment)
        else "a table"
        if isinstance(value, Performance)
        else value
    )


def _table(module: str, key: str, inputs: Inputs, old: Table, new: Table, of_floater: bool) -> Iterator[Pair]:
    sample = next(iter((*old.rows, *new.rows)), None)
    identity = next((name for name in _IDENTITIES if sample and name in sample.cells), None)
    if (
        identity
        and len(old) == len(new)
        and (set(old.by(identity)) != set(new.by(identity)) or len(old.by(identity)) < len(old))
    ):
        identity = None  # renumbered, not added or removed
    before, after = (table.by(identity) if identity else dict(enumerate(table, 1)) for table in (old, new))
    if before.keys() != after.keys():
        yield Pair(module, key, len(old), len(new), "rows")
        if not identity:
            return
    shared = tuple(name for name in before if name in after)
    for column in layout(inputs.kind)[key].columns if shared else ():
        if all(column.name in rows[shared[0]].cells for rows in (before, after)):
            values = [
                tuple(
                    _content(cell) if isinstance(cell := rows[n][column.name], Attachment) else cell
                    for n in shared
                )
                for rows in (before, after)
            ]
            yield Pair(
                module,
                f"{key}.{column.name}",
                values[0],
                values[1],
                unit=column.unit.strip("-"),
                dimension=_dimension(inputs, column.name, of_floater),
                rows=shared,
            )


def _value(module: str, key: str, inputs: Inputs, old: Any, new: Any, of_floater: bool) -> Iterator[Pair]:
    if isinstance(old, Inputs) and isinstance(new, Inputs) and old.kind == new.kind:
        number = re.search(r"\(\d+\)", key)
        name = key if old.kind == "StC" else old.kind + (number[0] if number else "")
        yield from module_pairs(name, old, new, of_floater=key.startswith("SStC"))
    elif isinstance(old, Table) or isinstance(new, Table):
        yield from _table(module, key, inputs, old or Table(), new or Table(), of_floater)
    elif isinstance(old, Attachment | Performance) and isinstance(new, Attachment | Performance):
        if isinstance(old, WindField) and isinstance(new, WindField) and same_field(key, old, new):
            return
        if old != new or getattr(old, "text", "") != getattr(new, "text", ""):
            yield Pair(module, key, _content(old), _content(new), summary="the file's content")
    elif any(
        isinstance(one, tuple) and one and isinstance(one[0], Inputs | Attachment | Missing)
        for one in (old, new)
    ):
        for n, (a, b) in enumerate(zip_longest(old or (), new or ()), 1):
            yield from _value(module, f"{key}({n})", inputs, a, b, of_floater)
    else:
        dimension = _dimension(inputs, key, of_floater)
        yield Pair(
            module,
            key,
            _plain(old),
            _plain(new),
            dimension.unit.strip("-") if dimension else _unit(inputs.kind, key),
            dimension,
        )


def module_pairs(module: str, old: Inputs, new: Inputs, of_floater: bool = False) -> Iterator[Pair]:
    fields = layout(old.kind)
    for key in dict.fromkeys([*fields, *old.values, *new.values]):
        field = fields.get(key)
        if key in old and key in new:
            # Blades that share a file in both decks are one blade.
            twin = key.replace("(2)", "(1)").replace("(3)", "(1)")
            if (
                twin != key
                and isinstance(old[key], Inputs)
                and old[key] == old[twin]
                and new[key] == new[twin]
            ):
                continue
        elif (key not in old and key not in new) or (field and field.inert):
            continue  # one version has no such input, and does not miss it
        yield from _value(module, key, old, old.get(key), new.get(key), of_floater)


def _renumbered(mooring: Inputs) -> Inputs:
    """The lines in the order of their headings, so that two solvers' files can be matched."""

    def bearing(row: Row) -> tuple[Any, ...]:
        return (
            row["Attachment"],
            round(math.degrees(math.atan2(row["Y"], row["X"])) % 360, 1) % 360,
            round(math.hypot(row["X"], row["Y"]), 1),
        )

    places = {row["ID"]: bearing(row) for row in mooring.table("Points")}
    points, types, lines = mooring.table("Points").by("ID"), mooring.table("LineTypes").by("Name"), []

    def ends(line: Row) -> list[Any]:
        return sorted(
            (line[end] for end in ("AttachA", "AttachB") if line[end] in places), key=places.__getitem__
        )

    numbers: dict[Any, int] = {}
    names: dict[str, str] = {}
    for n, line in enumerate(
        sorted(mooring.table("Lines"), key=lambda row: [places[end] for end in ends(row)]), 1
    ):
        attached = dict(
            zip(
                ("AttachA", "AttachB"),
                (numbers.setdefault(end, len(numbers) + 1) for end in ends(line)),
                strict=False,
            )
        )
        lines.append(
            line.updated(
                ID=n, LineType=names.setdefault(line["LineType"], f"type {len(names) + 1}"), **attached
            )
        )
    static = {
        "LineTypes": ("Name", "Diam", "MassDen", "EA"),
        "Points": ("ID", "Attachment", "X", "Y", "Z", "M", "V"),
        "Lines": ("ID", "LineType", "AttachA", "AttachB", "UnstrLen"),
    }
    rows = (
        [types[old].updated(Name=new) for old, new in names.items()],
        [points[old].updated(ID=new) for old, new in numbers.items()],
        lines,
    )
    return Inputs(
        "MoorDyn",
        {
            key: Table(tuple(Row({c: row[c] for c in static[key]}) for row in table))
            for key, table in zip(_TABLES, rows, strict=True)
        },
    )


def _grounded(mooring: Inputs, other: Inputs, depth: float) -> Inputs:
    """The word seabed as a depth, where the other deck has a number in its place."""
    worded = {row["ID"] for row in other.table("Points") if not is_number(row["Z"])}
    points = mooring.table("Points")
    return mooring.updated(
        Points=points.with_columns(
            Z=[row["Z"] if is_number(row["Z"]) or row["ID"] in worded else -depth for row in points]
        )
    )


def _with_implied_inputs(deck: Deck, other: Deck) -> Deck:
    """The deck stating what its version implies, wherever the other deck's version lets that differ."""
    if deck.provenance.version != other.provenance.version:
        deck = with_seabed_stated(deck)
    aero = deck.turbine.aero
    if aero and (integrator := stall_integrator(aero)):
        deck = replace(deck, turbine=replace(deck.turbine, aero=aero.updated(IntegrationMethod=integrator)))
    stating = [one.controller is not None and "PitNeut(1)" in one.controller.servo for one in (deck, other)]
    if sum(stating) != 1 or not (starts_uncontrolled(deck) and starts_uncontrolled(other)):
        return deck
    # 5.0 leaves BlPitch at the first step, and only a controller remembers it.
    if held_pitch(deck) == held_pitch(other) and not controlled_later(deck):
        deck = with_held_pitch(deck, 4.0)[0]
    return with_neutral_pitch_stated(deck)


def _comparable(deck: Deck, other: Deck) -> dict[str, Inputs]:
    modules = dict(_with_implied_inputs(deck, other).modules())
    versions = {one.provenance.version for one in (deck, other)}
    hydro, sea = modules.get("HydroDyn"), modules.get("SeaState")
    if hydro and sea and len(versions) > 1:
        hydro = hydro.updated(HstMod=1) if sea["WaveStMod"] == 0 else hydro
        if not versions <= {"4.0", "4.1", "4.2", "5.0"}:  # what SeaState added has no counterpart before it
            hydro = without_idle_buoyancy_factors(hydro)
            hydro, stray = split_channels(hydro)
            waves = tuple(dict.fromkeys((*split_channels(sea)[1], *stray)))
            modules["SeaState"] = sea.without(*GRID_KEYS, "Echo").updated(OutList=waves)
    if len(versions) > 1 and "5.0" in versions:  # its solver makes another use of the Jacobian's age
        modules["OpenFAST"] = modules["OpenFAST"].without("DT_UJac")
    if hydro:
        modules["HydroDyn"] = hydro.without("PotFile", "WAMITULEN")
        if (
            other.floater.hydro and other.floater.hydro["RdtnDT"] == DEFAULT
        ):  # it can only ever be the main step
            modules["HydroDyn"] = modules["HydroDyn"].updated(RdtnDT=DEFAULT)
    modules = {name: with_comparable_channels(one, deck.provenance.version) for name, one in modules.items()}
    if deck.mooring and other.mooring and deck.mooring.kind != other.mooring.kind:
        modules["Mooring"] = _renumbered(deck.mooring)
    elif deck.mooring and other.mooring:  # a default that is written out is no change
        modules["Mooring"] = with_all_defaults_stated(modules["Mooring"])
    if len(deck.turbine.beam_blades) and all(
        len({id(blade["BldFile"]) for blade in one.turbine.beam_blades}) == 1 for one in (deck, other)
    ):
        modules = {
            name: inputs
            for name, inputs in modules.items()
            if name not in ("BeamDyn(2)", "BeamDyn(3)") or inputs != modules["BeamDyn(1)"]
        }
    return modules


def pairs_of(old: Deck, new: Deck) -> Iterator[Pair]:
    before, after = _comparable(old, new), _comparable(new, old)
    if old.mooring and new.mooring:
        yield Pair("OpenFAST", "CompMooring", _SOLVERS[old.mooring.kind], _SOLVERS[new.mooring.kind])
        a, b = before["Mooring"], after["Mooring"]
        before["Mooring"], after["Mooring"] = _grounded(a, b, old.site.depth), _grounded(b, a, new.site.depth)
    for name in dict.fromkeys([*before, *after]):
        first, second = before.get(name), after.get(name)
        if first and second and first.kind == second.kind:
            yield from module_pairs(_SOLVERS.get(first.kind, name), first, second)
        else:
            yield Pair("OpenFAST", name, first and first.kind, second and second.kind, "module")


def numbers_in(value: Any) -> Array | None:
    """The value as an array, if it is wholly of numbers and not ragged."""
    flat = [value]
    while flat and all(isinstance(part, tuple) for part in flat) and len({len(part) for part in flat}) == 1:
        flat = [inner for part in flat for inner in part]
    return np.array(value, dtype=float) if all(map(is_number, flat)) else None
