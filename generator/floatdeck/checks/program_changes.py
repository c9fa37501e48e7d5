"""Inputs that two versions of OpenFAST both take and compute differently, so that no conversion keeps their effect.

docs/versions.md gives the size of each change.
"""

from __future__ import annotations

import filecmp
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.members import FillGroup, fill_groups
from floatdeck.model.hull.potential_flow import Coefficients, rotation_flags
from floatdeck.model.hull.wave_grid import GRID_KEYS, grid_extent, needed_extent
from floatdeck.model.run.time_steps import is_loose
from floatdeck.model.validate import uncomputable
from floatdeck.model.values import Attachment, is_number
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.spar import is_spar
from floatdeck.physics.hydro.waves import wave_model

PROGRAM_CHANGED = "program-changed"
_BEFORE_WRITABLE = 3.0  # stands for every version before 3.5
_PEAKED_SEAS = (1, 2)  # WaveMod: regular and JONSWAP
_POINTS_PER_WAVE = 10  # linear interpolation then loses up to 1 - cos(π/10) of a crest
_FROM_LIBRARY = 5  # PCMode
_NEGLIGIBLE = 1e-3
_FILTER_CORNER = re.compile(rb"^\s*(\d+\.?\d*)\s+filtCutOff\b", re.IGNORECASE | re.MULTILINE)
_IN_HERTZ = 2.0  # a filtCutOff from here on is no reduced frequency


def _number(version: str) -> float:
    return float(version) if version in VERSIONS else _BEFORE_WRITABLE


def _stall_filter(deck: Deck) -> Iterator[Finding]:
    aero = deck.turbine.aero
    if aero is None or aero.kind != "AeroDyn" or not aero["UA_Mod"]:
        return
    airfoils = (one for one in aero["AFNames"] if isinstance(one, Attachment))
    stated = [float(value) for one in airfoils for value in _FILTER_CORNER.findall(one.content)]
    if max(stated, default=0.0) >= _IN_HERTZ:
        message = (
            f"An airfoil has a filtCutOff of {max(stated):g}. That is in Hz up to OpenFAST 2.4, and a reduced"
            ' frequency from 2.5 on, where the usual value is 0.5. Write "default" there.'
        )
        yield warning(PROGRAM_CHANGED, message, aero.origin("AFNames"))


def _added_damping(deck: Deck) -> Iterator[Finding]:
    hydro = deck.floater.hydro
    keys = [key for key in ("AddBLin", "AddBQuad") if hydro and hydro["PotMod"] == 1 and np.any(hydro[key])]
    if hydro and keys:
        message = (
            f"From 4.0 on, the damping of {' and '.join(keys)} acts along the hull's axes, and before 4.0 along the"
            " earth's. On a tilted hull that moves surge by a few percent."
        )
        yield note(PROGRAM_CHANGED, message, hydro.origin(keys[0]))


def _ignored_stiffness(table: Coefficients) -> int | None:
    """The row of the largest entry outside each body's heave, roll and pitch, if that entry matters."""
    modes, values = table.rows[:, :2].astype(int), np.abs(table.rows[:, 2])
    body, motion = np.divmod(modes - 1, 6)
    kept = (body[:, 0] == body[:, 1]) & np.isin(motion, (2, 3, 4)).all(axis=1)
    turns = rotation_flags(modes).astype(int)
    own = [values[kept & (turns.sum(axis=1) == 2 * kind)].max(initial=0.0) for kind in (0, 1)]
    beyond = np.where(kept, 0.0, values - _NEGLIGIBLE * np.sqrt(np.take(own, turns).prod(axis=1)))
    return int(beyond.argmax()) if beyond.max(initial=0.0) > 0 else None


def _hydrostatic_matrix(deck: Deck) -> Iterator[Finding]:
    for data in deck.floater.potential_flow:
        table = data.tables.get("hst")
        if table is not None and (row := _ignored_stiffness(table)) is not None:
            first, second, value = table.rows[row]
            message = (
                f"The .hst file of PotFile has {value:.4g} in row {first:g}, column {second:g}. OpenFAST 3.5 applies"
                " the whole matrix, and later versions only each body's heave, roll and pitch. If the entry stands"
                " for a spring, move it to AddCLin."
            )
            yield warning(PROGRAM_CHANGED, message, table.origin(row))


def _lost_righting_moment(group: FillGroup, gravity: float) -> float:
    """Before 4.1, each element's ballast acts at the top of what it fills, and not at the middle (N m/rad)."""
    moment = 0.0
    for member in group.members:
        volume = float(member.fill(group.level)[0].sum())
        length = member.fraction_below(group.level) * member.length
        if length > 0:
            whole, rest = divmod(length, member.element_length)
            rise = (whole * member.element_length**2 + rest**2) / (2 * length)
            moment += group.density * gravity * volume * rise * member.axes[2, 2]
    return moment


def _water_ballast(deck: Deck) -> Iterator[Finding]:
    hydro = deck.floater.hydro
    groups = fill_groups(hydro, deck.site.water_density) if hydro else []
    moment = sum(_lost_righting_moment(group, deck.site.gravity) for group in groups)
    if not math.isclose(moment, 0.0, abs_tol=1e-9):
        message = (
            "Before 4.1, OpenFAST puts the water ballast below FillFSLoc half an element too high, which takes about"
            f" {moment:.2g} N m/rad from the stiffness in roll and pitch. Other periods can move too. A shorter"
            " MDivSize in the filled members brings the versions closer."
        )
        yield warning(PROGRAM_CHANGED, message, groups[0].row.origin)


def _wave_grid(deck: Deck) -> Iterator[Finding]:
    sea, hydro = deck.site.sea, deck.floater.hydro
    if sea is None or hydro is None or not wave_model(sea) or not hydro.table("Members"):
        return
    change = (
        "OpenFAST 3.5 computes the waves at each node of a member, and later versions on SeaState's grid."
    )
    needed, extent = needed_extent(hydro), grid_extent(sea, deck.site.depth)
    needed[2] = min(needed[2], deck.site.depth)
    if short := [key for key, beyond in zip(GRID_KEYS, needed > extent + 1e-6, strict=False) if beyond]:
        message = (
            f"{change} The hull reaches beyond {short[0]}, where the grid repeats the waves at its edge."
        )
        yield warning(PROGRAM_CHANGED, message, sea.origin(short[0]))
    if all(row["PropPot"] for row in hydro.table("Members")):
        return  # such members give only drag
    spacing = max(extent[n] / max(sea[key] - 1, 1) for n, key in enumerate(("NX", "NY")))
    shortest = math.sqrt(2 * math.pi * _POINTS_PER_WAVE * spacing / (deck.site.gravity or math.inf))
    if wave_model(sea) not in _PEAKED_SEAS or sea["WaveTp"] < shortest:
        message = (
            f"{change} With points {spacing:.1f} m apart, waves of under {shortest:.1f} s lose over 5% between"
            " them, and this WaveMod and WaveTp have such waves. Raise NX and NY in the newer deck."
        )
        yield warning(PROGRAM_CHANGED, message, sea.origin("WaveTp"))


def _platform_rotation(deck: Deck) -> Iterator[Finding]:
    """A deep hull's stiffness is a small difference of large moments, which turn differently with yaw in 3.5."""
    platform = deck.floater.platform
    if not (platform["PtfmYDOF"] or platform["PtfmYaw"]) or not (
        platform["PtfmRDOF"] or platform["PtfmPDOF"]
    ):
        return
    if not deck.floater.potential_flow:
        return
    if Analysis(deck).maybe(lambda: is_spar(deck)):
        message = (
            "From 4.0 on, the hull's hydrostatic moments turn with the platform's yaw. On a spar with PtfmYDOF free"
            " or a PtfmYaw other than 0, OpenFAST 3.5 therefore gives another roll and sway while the hull is pitched."
        )
        yield warning(PROGRAM_CHANGED, message, platform.origin("PtfmYDOF"))


def _pitch_filter(deck: Deck) -> Iterator[Finding]:
    if deck.controller is None:
        return
    servo, pitch = deck.controller.servo, deck.turbine.structure["BlPitch(1)"]
    if servo["PCMode"] != _FROM_LIBRARY or not pitch or servo["BPCutoff"] <= 0:
        return
    step = servo["DT"] if is_number(servo["DT"]) else deck.simulation["DT"]
    memory = math.exp(-2 * math.pi * abs(step) * servo["BPCutoff"])  # what the filter keeps of its state
    if memory > _NEGLIGIBLE:
        message = (
            f"The filter of BPCutoff = {servo['BPCutoff']:g} Hz starts from 0° in OpenFAST 5.0, and from BlPitch,"
            f" {pitch:g}°, in earlier versions. So in 5.0 the blades jerk toward 0° when pitch control starts."
        )
        yield warning(PROGRAM_CHANGED, message, servo.origin("BPCutoff"))


def _solver_damping(deck: Deck) -> Iterator[Finding]:
    simulation = deck.simulation
    if not is_loose(deck) and (radius := simulation.get("RhoInf", 1.0)) < 1:
        message = (
            f"With RhoInf = {radius:g}, the tight solver of OpenFAST 5.0 damps the tower and the blades numerically,"
            " and earlier versions do not. A RhoInf of 1, or a shorter DT, brings the versions closer."
        )
        yield warning(PROGRAM_CHANGED, message, simulation.origin("RhoInf"))


def _yaw_friction(deck: Deck) -> Iterator[Finding]:
    structure = deck.turbine.structure
    if not structure["YawDOF"] or not structure.get("YawFrctMod", 0):
        return
    cause = (
        "when the bearing sticks and slips depends on the solver, which OpenFAST 5.0 changed"
        if is_loose(deck)
        else "the tight coupling of OpenFAST 5.0 never passes the yaw rate to the friction, so it cannot slide"
    )
    message = f"YawFrctMod is {structure['YawFrctMod']}, and {cause}. Compare NacYaw in the two versions."
    yield warning(PROGRAM_CHANGED, message, structure.origin("YawFrctMod"))


def _trim(deck: Deck) -> Iterator[Finding]:
    simulation = deck.simulation
    if simulation["Linearize"] and simulation["CalcSteady"] and deck.controller:
        message = (
            "TrimGain is the gain of an integral trim before 5.0. OpenFAST 5.0 adds a proportional term of 100 times"
            " that gain for yaw and of 1,000 times for torque and pitch, so the trim may need another gain."
        )
        yield warning(PROGRAM_CHANGED, message, simulation.origin("TrimGain"))


# Each change, by the first version that has it.
_CHANGES: tuple[tuple[float, Callable[[Deck], Iterator[Finding]]], ...] = (
    (3.5, _stall_filter),  # the layout of an older deck does not tell 2.4 from 2.5
    (4.0, _added_damping),
    (4.0, _hydrostatic_matrix),
    (4.0, _platform_rotation),
    (4.0, _wave_grid),
    (4.1, _water_ballast),
    (5.0, _pitch_filter),
    (5.0, _solver_damping),
    (5.0, _trim),
    (5.0, _yaw_friction),
)


def program_changes(deck: Deck, one_version: str, other_version: str) -> list[Finding]:
    """Why the two versions of OpenFAST would run the deck differently, though its inputs mean the same."""
    older, newer = sorted((_number(one_version), _number(other_version)))
    if older == newer or any(uncomputable(deck)):
        return []
    return [found for since, change in _CHANGES if older < since <= newer for found in change(deck)]


def other_library(deck: Deck, other: Deck) -> list[Finding]:
    """Whether the decks load different controllers, as far as both libraries lie on this machine."""
    paths = [Path(one.controller.library) for one in (deck, other) if one.controller and one.uses_library]
    if len(paths) < 2 or not all(path.is_absolute() and path.is_file() for path in paths):
        return []
    if filecmp.cmp(paths[0], paths[1], shallow=False):
        return []
    return [
        warning(PROGRAM_CHANGED, f"DLL_FileName names two different controllers, {paths[0]} and {paths[1]}.")
    ]
