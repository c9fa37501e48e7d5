"""Switches on a new hull's mean and slow drift, with the best table that there is for it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from floatdeck.design.basis import Basis
from floatdeck.design.hull import drift_tables
from floatdeck.design.hull.drift_tables import Column, Drift
from floatdeck.design.hull.hydrodynamics import scaled_parts
from floatdeck.design.hull.semi import parts_from
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.parts import parts_of
from floatdeck.model.hull.potential_flow import Coefficients
from floatdeck.model.values import Inputs
from floatdeck.physics.hydro.hull_properties import hydrostatics
from floatdeck.physics.hydro.potential_flow import Solution
from floatdeck.physics.hydro.waves import wave_model

_SWITCHES = ("DiffQTF", "NewmanApp", "MnDrift")
_TABLES = ("12d", "11d", "10d", "9", "8", "7")  # the best first
_SLOW_BAND = 1.0  # rad/s; difference frequencies up to here hold the rigid-body modes of any floater
_SAME_WATERPLANE = 0.25  # share by which the members may miss the .hst file's waterplane

Noted = tuple[Deck, list[Finding]]


def with_mean_drift(deck: Deck, basis: Basis, scale: float, roughly: bool = False) -> Noted:
    """The deck with drift loads on. It is moored, ballasted and has its hull method's whole hydrodynamics.

    `scale` is the one that the hull method was given for those. `roughly` solves a third of the usual panels.
    """
    hydro, sea = deck.floater.hydro, deck.site.sea
    if hydro is None or sea is None or hydro["PotMod"] != 1:
        message = (
            "The hull is of strip theory alone, to which OpenFAST can apply no drift table. The only mean wave"
            " load is that of drag on its members, which is too little if they are wider than a fifth of a"
            " wavelength."
        )
        return deck, [note("mean-drift-none", message)]
    if hydro["DiffQTF"] or hydro["NewmanApp"]:
        return deck, []
    if number := hydro["MnDrift"]:
        message = f"MnDrift = {number} became NewmanApp = {number}, which adds slow drift to the same mean."
        return _switched_on(deck, "NewmanApp", number, note("mean-drift", message))
    data = deck.floater.potential_flow
    own = [name for name in _TABLES if all(name in one.tables for one in data)]
    for name in own:
        if all(_is_usable(one.tables[name], hydro, sea) for one in data) and (
            name != "8" or hydro["NBody"] == 1
        ):
            key, number = ("DiffQTF", int(name[:-1])) if name.endswith("d") else ("NewmanApp", int(name))
            message = f"The source leaves its .{name} table off; the new deck has {key} = {number}."
            return _switched_on(deck, key, number, note("mean-drift", message))
    if hydro["NBody"] > 1 or hydro.array("PtfmRefztRot").any():
        message = (
            "The hull has no drift table that OpenFAST can use, and floatdeck makes none for several bodies or"
            " a turned one. The mooring is sized without drift, so its offset and tension are too low. Put"
            " WAMIT's .9 or .12d file beside the source's .1 file."
        )
        return deck, [warning("mean-drift-none", message)]
    drift, found = _from_diagonal(hydro, own) or _new_drift(
        deck, hydro, basis, scale, basis.case.hull.panels // (3 if roughly else 1)
    )
    table = drift_tables.as_table(drift, hydro["WAMITULEN"][0])
    hydro = hydro.updated(PotFile=(replace(data[0], tables={**data[0].tables, "8": table}),))
    return _switched_on(replace(deck, floater=replace(deck.floater, hydro=hydro)), "NewmanApp", 8, found)


def _switched_on(deck: Deck, key: str, number: int, found: Finding) -> Noted:
    hydro, sea, notes = deck.floater.hydro, deck.site.sea, [found]
    assert hydro is not None and sea is not None
    hydro = hydro.updated({**dict.fromkeys(_SWITCHES, 0), key: number})
    if hydro["ExctnMod"] == 2:
        hydro = hydro.updated(ExctnMod=1)
        message = "ExctnMod = 2 became 1, since OpenFAST refuses drift loads beside state-space excitation."
        notes.append(note("mean-drift", message))
    if key == "DiffQTF":  # a lower cut-off above zero removes the mean
        sea = sea.updated(WvLowCOffD=0, WvHiCOffD=max(sea["WvHiCOffD"], _SLOW_BAND))
    floater = replace(deck.floater, hydro=hydro)
    return replace(deck, floater=floater, site=replace(deck.site, sea=sea)), notes


def _is_usable(table: Coefficients, hydro: Inputs, sea: Inputs) -> bool:
    """Whether OpenFAST would take it: it refuses a table with holes, or without the headings of the deck's waves."""
    periods = table.rows.shape[1] - 7
    for columns in (table.rows[:, periods : periods + 2], table.rows[:, :2])[:periods]:
        pairs = np.unique(columns, axis=0)
        if len(np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0)) < len(np.unique(pairs)) ** 2:
            return False
    low, span = table.rows[:, periods].min(), np.ptp(table.rows[:, periods])
    spread = sea["WaveDirRange"] * (sea["WaveDirMod"] == 1 and wave_model(sea) > 1)
    first = (sea["WaveDir"] - hydro["PtfmRefY"] - spread / 2 - low) % 360
    return bool(span >= 360 or (not hydro["PtfmYMod"] and first + spread <= span + 1e-3))


def _from_diagonal(hydro: Inputs, names: list[str]) -> tuple[Drift, Finding] | None:
    for name in names:
        if drift := drift_tables.turned_to_all_headings(
            hydro["PotFile"][0].tables[name], hydro["WAMITULEN"][0]
        ):
            message = (
                f"OpenFAST would refuse the source's .{name} table, which has holes or lacks the waves' heading."
                " Its mean force along the waves is turned to every heading, and used with NewmanApp = 8."
            )
            return drift, warning("mean-drift-turned", message)
    return None


def _new_drift(deck: Deck, hydro: Inputs, basis: Basis, scale: float, panels: int) -> tuple[Drift, Finding]:
    case, job = basis.case, basis.job
    if case.hull.recompute or case.method != "froude":
        if case.method == "froude" and job.mesh:
            problem = drift_tables.drift_problem(job.mesh[0] * scale, None, job.mesh[1], deck.site)
        else:
            parts = (
                scaled_parts(basis.source_parts("hull.recompute"), scale)
                if case.method == "froude"
                else parts_of(hydro)
            )
            problem = drift_tables.problem_of_parts(parts, deck.site, max(panels // 2, 100))
        message = (
            f"Mean drift is the panel solver's, up to {problem.frequencies[-1]:g} rad/s and level beyond, and is"
            " used with NewmanApp = 8."
        )
        return drift_tables.solved(basis.analysed(deck), problem, job.progress), note("mean-drift", message)
    if built_in := drift_tables.stored(basis.source.deck.floater.potential_flow[0]):
        message = (
            f"Mean drift is the panel solver's for {built_in[0]} under its built-in turbine, scaled with the hull,"
            " and is used with NewmanApp = 8."
        )
        return built_in[1].scaled(scale), note("mean-drift", message)
    columns, what = _waterline(deck, hydro, basis, scale)
    message = (
        f"The hull has no second-order data, so its mean drift is an estimate: the waves that {what} would"
        " reflect if held still. It leaves out the hull's motion and the sheltering of one column by another."
        " For the panel solver's figure, install floatdeck[capytaine] and set hull.recompute in a case."
    )
    return drift_tables.estimated(columns, deck.site), warning("mean-drift-estimated", message)


def _waterline(deck: Deck, hydro: Inputs, basis: Basis, scale: float) -> tuple[list[Column], str]:
    """The hull's columns about the origin of its potential-flow data, and what they stand for."""
    stated = basis.case.hull.members
    parts = scaled_parts(parts_from(stated), scale) if stated else parts_of(hydro)
    site = deck.site
    solution = Solution(hydro["PotFile"][0], hydro["WAMITULEN"][0], 6, site)
    area = float(solution.stiffness[2, 2]) / (site.water_density * site.gravity)
    x, y = hydro["PtfmRefxt"][0], hydro["PtfmRefyt"][0]
    columns = drift_tables.columns_of(parts)
    if columns and (area <= 0 or hydrostatics(parts).stiffness[2, 2] > (1 - _SAME_WATERPLANE) * area):
        return [one._replace(x=one.x - x, y=one.y - y) for one in columns], "its members at the water line"
    if area <= 0:
        raise hydro.fault(
            "PotFile",
            "neither the .hst file nor the members give a waterplane from which to estimate mean drift;"
            " describe the hull under hull.members in a case",
        )
    radius, volume = math.sqrt(area / math.pi), hydro["PtfmVol0"][0]
    what = f"one column of its waterplane's area, {2 * radius:.1f} m across (hull.members can describe more),"
    return [Column(0.0, 0.0, radius, volume / area if volume > 0 else site.depth)], what
