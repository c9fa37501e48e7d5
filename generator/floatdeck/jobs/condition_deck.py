"""A deck set in one condition of a site, starting at that condition's mean."""

from __future__ import annotations

import math
import re
import zlib
from dataclasses import dataclass, replace

import numpy as np

from floatdeck.checks.events import described, effects, timed_events
from floatdeck.design.run import conditions
from floatdeck.design.run.environment import with_jonswap
from floatdeck.design.run.events import running_for
from floatdeck.design.run.initial_conditions import starting_at, with_step_for_offset
from floatdeck.design.run.line_current import with_current_on_lines
from floatdeck.errors import InputError, Unmodelled
from floatdeck.formats.modules import turbsim
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.wave_grid import with_fitted_grid
from floatdeck.model.metocean import Condition
from floatdeck.model.run.linearization import not_linearizing
from floatdeck.model.values import DEFAULT, UNUSED, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.second_order import SecondOrder
from floatdeck.physics.loads.response import Response

_SETTLING_PERIODS, _SETTLING = 6, (200.0, 600.0)  # of surge; the least and the most time (s)
_ROOM = 15.0  # m between the blade tips and the edge of the wind's grid, besides drift across the wind


@dataclass(frozen=True)
class ConditionDeck:
    """The record is the `duration_s` of its condition that follows `start` (s)."""

    deck: Deck
    start: float
    turbsim_input: str | None
    wave_seed: int
    wind_seed: int | None
    notes: tuple[Finding, ...] = ()


def folder_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9.]+", "-", name).strip("-.")[:40].lower() or "condition"


def _signed(heading: float) -> float:
    """Within (-180, 180], as OpenFAST wants it."""
    return 180.0 - (180.0 - heading) % 360


def _sea(sea: Inputs, condition: Condition, seed: int) -> Inputs:
    _, waves, current = (_signed(heading) for heading in condition.headings)
    # Fixed amplitudes, in a sea that repeats after the record, give each record the stated height.
    sea = with_jonswap(sea, condition.wave_height_m, condition.wave_period_s).updated(
        {"WaveSeed(1)": seed},
        WavePkShp=condition.peak_shape or DEFAULT,
        WaveTMax=2 * math.ceil(condition.duration_s / 2),
        WaveNDAmp=False,
        WaveDir=waves,
        WaveDirMod=0,
        ConstWaveMod=0,
    )
    return _with_current(sea, condition.current_m_s, current)


def _with_current(sea: Inputs, speed: float, heading: float) -> Inputs:
    return sea.updated(CurrMod=int(speed > 0), CurrSSV0=speed, CurrSSDir=heading, CurrNSV0=0, CurrDIV=0)


def _in_water(analysis: Analysis, deck: Deck, condition: Condition, drift: float, seed: int) -> Deck:
    sea, hydro, bodies = deck.site.sea, deck.floater.hydro, analysis.hull.bodies
    assert sea is not None and hydro is not None
    if not condition.wave_height_m:
        deck = conditions.in_calm_water(deck)
        assert deck.site.sea is not None
        sea = _with_current(deck.site.sea, condition.current_m_s, _signed(condition.headings[2]))
    else:
        sea = _sea(sea, condition, seed)
        try:
            if bodies and hydro["ExctnMod"]:
                bodies.excitation(np.ones(1), condition.headings[1])
            if bodies and (table := SecondOrder(bodies, sea).lacking(condition.headings[1])):
                raise Unmodelled(f"the file has no waves from {condition.headings[1]:g}°", *table.origin())
        except Unmodelled as lacking:
            message = f"{lacking.message}, which OpenFAST needs for the condition {condition.name}; change its heading"
            raise InputError(message, lacking.file, lacking.line) from None
    return replace(deck, site=replace(deck.site, sea=with_fitted_grid(sea, hydro, deck.site.depth, drift)))


def _facing(deck: Deck, heading: float) -> Deck:
    """InflowWind counts its direction clockwise."""
    assert deck.site.wind is not None
    structure, controller = deck.turbine.structure.updated(NacYaw=heading), deck.controller
    return replace(
        deck,
        turbine=replace(deck.turbine, structure=structure),
        controller=controller and replace(controller, servo=controller.servo.updated(YawNeut=heading)),
        site=replace(deck.site, wind=deck.site.wind.updated(PropagationDir=0.0 - heading)),
    )


def _events_within(deck: Deck) -> list[Finding]:
    """The source's own start-ups, stops and manoeuvres are kept, though no prediction holds them."""
    end = deck.simulation["TMax"]
    events = [one for one in timed_events(deck) if one.happens_by(end)]
    if not events:
        return []
    message = (
        f"The source has {described(events)}, so in each run {effects(events)}. `loads` assumes that the turbine"
        " keeps one state. For a steady run, move those times in the source."
    )
    return [warning("event-within-run", message, events[0].origin)]


def _without_linearization(deck: Deck) -> tuple[Deck, list[Finding]]:
    """Waves stop a run that linearizes, and the search for a steady state would end a calm one early."""
    simulation = deck.simulation
    if not simulation["Linearize"]:
        return deck, []
    message = "Linearize is False in each run, since a load case is a time series."
    marching = replace(deck, simulation=not_linearizing(simulation))
    return marching, [note("run-changed", message, simulation.origin("Linearize"))]


def condition_deck(
    analysis: Analysis, condition: Condition, response: Response, seed: int = 1
) -> ConditionDeck:
    """Seeds come from the condition's name and `seed`, so that adding a condition changes no other."""
    wave_seed, wind_seed = (
        zlib.crc32(f"{kind} {condition.name} {seed}".encode()) % 10**9 + 1 for kind in ("wave", "wind")
    )
    offset, duration = response.signals["offset_m"], 2 * math.ceil(condition.duration_s / 2)
    swing = offset.excursion(duration) if not response.obstacle else abs(offset.mean)
    deck = starting_at(analysis, response.rest)
    deck = _in_water(analysis, deck, condition, response.rest.offset + 2 * swing, wave_seed)
    deck = replace(deck, mooring=deck.mooring and with_step_for_offset(deck.mooring, response.rest.offset))
    wind_input = None
    if not condition.wind_speed_m_s:
        deck = conditions.in_still_air(deck)
    elif deck.site.wind is None or deck.turbine.aero is None:
        message = f"the condition {condition.name} has wind, so the deck needs InflowWind and AeroDyn"
        raise InputError(message, *deck.simulation.origin("CompInflow"), "CompInflow")
    else:
        deck = deck if response.rest.wind else conditions.feathered(deck)
        deck = conditions.in_wind(deck, [0], [condition.wind_speed_m_s], condition.shear_exponent)
        deck = _facing(deck, _signed(condition.headings[0]))
        if condition.turbulence and deck.site.wind:
            across = math.sqrt(max(response.rest.offset**2 - offset.mean**2, 0.0))
            room = _ROOM + across + swing * (len(set(condition.headings)) > 1)
            wind_input = turbsim.turbsim_text(deck.turbine, condition, duration, room, wind_seed)
            wind = deck.site.wind.updated(WindType=3, FileName_BTS=turbsim.FIELD_FILE, FileName_Uni=UNUSED)
            deck = replace(deck, site=replace(deck.site, wind=wind))
    start = round(float(np.clip(_SETTLING_PERIODS * (analysis.period("surge") or 0.0), *_SETTLING)), -1)
    deck, on_lines = with_current_on_lines(deck)
    deck, postponed = running_for(deck, start + duration)
    deck, marching = _without_linearization(deck)
    deck = replace(deck, simulation=deck.simulation.updated(TStart=start), design=None)
    notes = (*on_lines, *postponed, *marching, *_events_within(deck))
    return ConditionDeck(deck, start, wind_input, wave_seed, wind_seed if wind_input else None, notes)
