"""The state that a new deck starts from, and the settings of its run."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from floatdeck.design.run.events import running_for, without_never_events
from floatdeck.model.deck import INITIAL_MOTIONS, Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.wave_grid import with_fitted_grid
from floatdeck.model.mooring.moordyn import jolt_time_step, with_stable_time_step
from floatdeck.model.run.linearization import not_linearizing, unlinearizable
from floatdeck.model.turbine.blade_pitch import with_blade_pitch
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.model.values import Inputs, Table
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.mooring.lines import VESSEL


def with_step_for_offset(mooring: Inputs, offset: float) -> Inputs:
    """The mooring with its time step shortened, if a start at `offset` needs that."""
    if mooring.kind != "MoorDyn" or mooring.get("dtM", math.inf) <= jolt_time_step(mooring, offset):
        return mooring
    return with_stable_time_step(mooring, offset, mooring.get("dtM", 0.005))


def starting_at(analysis: Analysis, rest: Rest, deck: Deck | None = None) -> Deck:
    """The deck with `rest` as its initial conditions."""
    deck = deck or analysis.deck
    pose = np.concatenate([rest.state[:3], np.degrees(rest.state[3:6])])
    platform = deck.floater.platform.updated(
        {key: round(float(v), 3) + 0.0 for key, v in zip(INITIAL_MOTIONS, pose, strict=True)}
    )
    fore_aft, sideways = (round(float(part.sum()), 3) + 0.0 for part in (rest.state[6:8], rest.state[8:]))
    if rest.wind:
        deck = with_blade_pitch(deck, round(math.degrees(rest.wind.pitch), 2))
    structure = deck.turbine.structure.updated(TTDspFA=fore_aft, TTDspSS=sideways)
    if rest.wind:
        structure = structure.updated(RotSpeed=round(rest.wind.speed * 30 / math.pi, 3))
    mooring, solver = deck.mooring, analysis.system.mooring
    if mooring and solver:
        # MoorDyn lays the lines out for the undisplaced floater, so that is where free points must start.
        drawn = analysis.system.undisplaced().line_ends
        ends = {
            end: at
            for line, places in zip(solver.lines, drawn, strict=True)
            for end, at in zip((line.a, line.b), places, strict=True)
        }
        rows = []
        for row in mooring.table("Points"):
            end = solver.ends[row["ID"]]
            free = row["Attachment"] == "Free" and end.carrier > VESSEL and end in ends
            rows.append(
                row.updated(**{a: round(v, 3) + 0.0 for a, v in zip("XYZ", ends[end], strict=True)})
                if free
                else row
            )
        mooring = with_step_for_offset(mooring.updated(Points=Table(tuple(rows))), rest.offset)
    return replace(
        deck,
        turbine=replace(deck.turbine, structure=structure),
        floater=replace(deck.floater, platform=platform),
        mooring=mooring,
    )


def ready_to_run(deck: Deck, analysis: Analysis, drift: float) -> Deck:
    """The deck starting at its working point, with a wave grid that holds the hull."""
    wind, rotor = hub_wind(deck), analysis.maybe(lambda: analysis.rotor)
    running = rotor and wind and rotor.cut_in <= wind <= rotor.cut_out
    deck = starting_at(
        analysis,
        (
            analysis.system.rest(rotor.at(wind), near=analysis.still)
            if running and rotor and wind
            else analysis.still
        ),
        deck,
    )
    sea, hydro = deck.site.sea, deck.floater.hydro
    assert sea is not None and hydro is not None
    mooring = deck.mooring and with_step_for_offset(deck.mooring, drift)  # users restart from other offsets
    return replace(
        deck,
        mooring=mooring,
        site=replace(deck.site, sea=with_fitted_grid(sea, hydro, deck.site.depth, drift)),
    )


def for_time_marching(deck: Deck, duration: float | None) -> tuple[Deck, list[Finding]]:
    """The deck running for `duration`, without the turbine deck's settings that would stop it on the water."""
    deck, notes = running_for(deck, duration) if duration else without_never_events(deck)
    simulation = deck.simulation
    if simulation["Linearize"] and (obstacles := [key for _, key, _ in unlinearizable(deck)]):
        simulation = not_linearizing(simulation)
        message = (
            "Linearize is now False, since OpenFAST cannot linearize the new deck with its"
            f" {', '.join(obstacles)}. Switch those off to linearize it."
        )
        notes.append(warning("run-changed", message))
    if simulation["TStart"] > simulation["TMax"]:
        message = f"TStart is now 0, since {simulation['TStart']:g} s lay beyond the end of the run."
        simulation, notes = simulation.updated(TStart=0), [*notes, warning("run-changed", message)]
    return replace(deck, simulation=simulation), notes
