"""A deck set in one condition of a site, starting at that condition's mean."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from floatdeck.checks.events import described, effects, timed_events
from floatdeck.design.hull.turned_tables import for_heading, lacks, tables_in_use
from floatdeck.design.run import conditions
from floatdeck.design.run.broken_line import Break, most_loaded_break, with_break
from floatdeck.design.run.environment import with_jonswap
from floatdeck.design.run.events import running_for
from floatdeck.design.run.initial_conditions import starting_at, with_step_for_offset
from floatdeck.design.run.line_current import with_current_on_lines
from floatdeck.errors import InputError
from floatdeck.formats.modules import turbsim
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.hull.wave_grid import with_fitted_grid
from floatdeck.model.load_cases import LoadCase
from floatdeck.model.metocean import Condition, signed
from floatdeck.model.run.linearization import not_linearizing
from floatdeck.model.turbine.nacelle_yaw import with_nacelle_toward
from floatdeck.model.values import DEFAULT, UNUSED, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import Response

_SETTLING_PERIODS, _SETTLING = 6, (200.0, 600.0)  # of surge; the least and the most time (s)
_ROOM = 15.0  # m between the blade tips and the edge of the wind's grid, besides drift across the wind
_ROOM_FOR_SIDE_LOADS = 30.0  # m more, since feathered blades lift across the wind
_FAR = 200.0  # m of drift after a line has parted
_STRAYING = 0.25  # of that drift, across the wind
_ITERATIONS = 20
_BETWEEN_JACOBIANS = 5.0  # s
_DRIFT_SPEED, _LONGEST_DRIFT = 0.7, 1500.0  # m/s, s


@dataclass(frozen=True)
class Seeded:
    deck: Deck
    turbsim_input: str | None
    wave_seed: int
    wind_seed: int | None


@dataclass(frozen=True)
class ConditionDeck:
    """The record is the `duration_s` of its condition that follows `start` (s)."""

    case: LoadCase
    deck: Deck
    start: float
    wind_room: tuple[float, float] | None  # m round the rotor, and more across the wind; None in steady wind
    broken_line: int | None = None
    notes: tuple[Finding, ...] = ()

    def seeded(self, number: int) -> Seeded:
        deck, condition, sea = self.deck, self.case.condition, self.deck.site.sea
        wave_seed, wind_seed = self.case.seed("wave", number), self.case.seed("wind", number)
        if sea and condition.wave_height_m:
            deck = replace(deck, site=replace(deck.site, sea=sea.updated({"WaveSeed(1)": wave_seed})))
        if self.wind_room is None:
            return Seeded(deck, None, wave_seed, None)
        room, across = self.wind_room
        titled = condition.model_copy(update={"name": self.case.name})
        wind_input = turbsim.turbsim_text(
            deck.turbine, titled, _record_length(condition), room, wind_seed, across
        )
        return Seeded(deck, wind_input, wave_seed, wind_seed)


def _record_length(condition: Condition) -> int:
    return 2 * math.ceil(condition.duration_s / 2)


def folder_name(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9.]+", "-", name).strip("-.")[:40].lower() or "condition"


def _sea(sea: Inputs, condition: Condition) -> Inputs:
    _, waves, current = map(signed, condition.headings)
    # Fixed amplitudes, in a sea that repeats after the record, give each record the stated height.
    sea = with_jonswap(sea, condition.wave_height_m, condition.wave_period_s).updated(
        WavePkShp=condition.peak_shape or DEFAULT,
        WaveTMax=_record_length(condition),
        WaveNDAmp=False,
        WaveDir=waves,
        WaveDirMod=0,
        ConstWaveMod=0,
    )
    return _with_current(sea, condition.current_m_s, current)


def _with_current(sea: Inputs, speed: float, heading: float) -> Inputs:
    return sea.updated(CurrMod=int(speed > 0), CurrSSV0=speed, CurrSSDir=heading, CurrNSV0=0, CurrDIV=0)


def _in_water(deck: Deck, condition: Condition, drift: float) -> Deck:
    sea, hydro = deck.site.sea, deck.floater.hydro
    assert sea is not None and hydro is not None
    if not condition.wave_height_m:
        deck = conditions.in_calm_water(deck)
        assert deck.site.sea is not None
        sea = _with_current(deck.site.sea, condition.current_m_s, signed(condition.headings[2]))
    else:
        sea = _sea(sea, condition)
    return replace(deck, site=replace(deck.site, sea=with_fitted_grid(sea, hydro, deck.site.depth, drift)))


def _in_air(deck: Deck, case: LoadCase, operating: bool) -> Deck:
    condition = case.condition
    if not condition.wind_speed_m_s:
        return conditions.in_still_air(deck)
    if deck.site.wind is None or deck.turbine.aero is None:
        message = f"the condition {condition.name} has wind, so the deck needs InflowWind and AeroDyn"
        raise InputError(message, *deck.simulation.origin("CompInflow"), "CompInflow")
    deck = deck if operating else conditions.idling(deck) if case.idling else conditions.feathered(deck)
    deck = conditions.in_wind(deck, [0], [condition.wind_speed_m_s], condition.shear_exponent)
    heading = signed(condition.headings[0])
    deck = with_nacelle_toward(deck, signed(heading - case.yaw_error))
    assert deck.site.wind is not None
    wind = deck.site.wind.updated(PropagationDir=0.0 - heading)  # InflowWind counts clockwise
    if condition.turbulence:
        wind = wind.updated(WindType=3, FileName_BTS=turbsim.FIELD_FILE, FileName_Uni=UNUSED)
    return replace(deck, site=replace(deck.site, wind=wind))


def _adrift(deck: Deck, parting: Break) -> tuple[Deck, list[Finding]]:
    """A grid of waves that followed so long a drift would fill the memory."""
    distance, hydro = math.hypot(*parting.drift), deck.floater.hydro
    if distance < _FAR or hydro is None:
        return deck, []
    message = (
        f"With line {parting.line} broken, the other lines let the floater drift up to {round(distance, -1):,.0f} m,"
        " so the mooring is not redundant. The record starts after that drift, and the waves act at the hull's first"
        " position. Look at PtfmYaw: HydroDyn's loads hold for a large yaw only with PtfmYMod 1."
    )
    floater = replace(deck.floater, hydro=hydro.updated(WaveDisp=0, ExctnDisp=0))
    return replace(deck, floater=floater), [warning("not-redundant", message)]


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


def with_patient_solver(deck: Deck, case: LoadCase, version: str) -> Deck:
    """OpenFAST 5.0 ends a run at one step that does not converge, unless it may renew its Jacobian there."""
    simulation = deck.simulation
    is_locked = case.condition.wind_speed_m_s and not deck.turbine.structure["GenDOF"]
    wandering = case.idling or case.broken_line or is_locked  # far from the attitude of the first Jacobian
    if version != "5.0":
        steps = min(simulation.number("DT_UJac"), _BETWEEN_JACOBIANS)
        simulation = simulation.updated(DT_UJac=steps) if case.broken_line else simulation
    elif wandering:
        radius = (
            simulation["RhoInf"]
            if simulation.get("ModCoupling", 1) > 1
            else float(not deck.turbine.beam_blades)
        )
        simulation = simulation.updated(ModCoupling=3, RhoInf=radius)
    elif "MaxConvIter" in simulation:
        simulation = simulation.updated(MaxConvIter=max(simulation["MaxConvIter"], _ITERATIONS))
    return replace(deck, simulation=simulation)


class ConditionDecks:
    """Sets one deck in any load case."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self._turned: dict[float, PotentialFlow] = {}  # by heading, so that each is written once

    def _with_heading(self, deck: Deck, condition: Condition) -> tuple[Deck, list[Finding]]:
        """OpenFAST stops at a heading that a table lacks."""
        hydro, heading = deck.floater.hydro, signed(condition.headings[1])
        if hydro is None or not condition.wave_height_m or not self.analysis.hull.bodies:
            return deck, []
        turns = hydro["PtfmRefztRot"] if hydro["NBodyMod"] == 2 else (0.0,) * len(hydro["PotFile"])
        lacking = [
            (name, data.tables[name])
            for data, turn in zip(hydro["PotFile"], turns, strict=True)
            for name in tables_in_use(hydro)
            if lacks(data.tables[name], name, heading - turn)
        ]
        if not lacking:
            return deck, []
        names, origin = [name for name, _ in lacking], lacking[0][1].origin()
        if hydro["NBody"] > 1 or any(turns) or hydro.get("PtfmYMod"):
            message = (
                f"the file has no waves from {heading:g}°, which OpenFAST needs for the condition {condition.name},"
                " and the loads of several bodies, or of one that may yaw far, cannot be turned; add that heading"
            )
            raise InputError(message, *origin)
        if heading not in self._turned:
            self._turned[heading] = for_heading(hydro["PotFile"][0], names, heading)
        message = (
            f"The hull's .{' and .'.join(names)} data lack the waves' heading. The run has the loads of another"
            " heading, turned as on a round hull, as `loads` has."
        )
        floater = replace(deck.floater, hydro=hydro.updated(PotFile=(self._turned[heading],)))
        return replace(deck, floater=floater), [note("heading-turned", message, origin)]

    def of(self, case: LoadCase, response: Response) -> ConditionDeck:
        analysis, condition, rest = self.analysis, case.condition, response.rest
        offset, duration = response.signals["offset_m"], _record_length(condition)
        swing = offset.excursion(duration) if not response.obstacle else abs(offset.mean)
        start = round(float(np.clip(_SETTLING_PERIODS * (analysis.period("surge") or 0.0), *_SETTLING)), -1)
        across = math.sqrt(max(rest.offset**2 - offset.mean**2, 0.0))
        room = _ROOM + across + swing * (len(set(map(signed, condition.headings))) > 1)
        wider = _ROOM_FOR_SIDE_LOADS * (case.idling or bool(case.yaw_error))
        deck, notes = self._with_heading(starting_at(analysis, rest), condition)
        parting, drift = None, 0.0
        if case.broken_line:
            parting = most_loaded_break(analysis.system.mooring, rest)
            deck, adrift = _adrift(deck, parting)
            drift, notes = math.hypot(*parting.drift), notes + adrift
            sideways = abs(parting.drift @ [-math.sin(rest.heading), math.cos(rest.heading)])
            wider += float(sideways) + _STRAYING * drift
            start += round(min(drift / _DRIFT_SPEED, _LONGEST_DRIFT), -1)
        deck = _in_water(deck, condition, rest.offset + 2 * swing + drift)
        deck = replace(deck, mooring=deck.mooring and with_step_for_offset(deck.mooring, rest.offset))
        deck, on_lines = with_current_on_lines(_in_air(deck, case, rest.wind is not None))
        deck, postponed = running_for(deck, start + duration)
        deck, marching = _without_linearization(deck)
        notes += [*on_lines, *postponed, *marching, *_events_within(deck)]
        deck = with_break(deck, parting) if parting else deck
        deck = replace(deck, simulation=deck.simulation.updated(TStart=start), design=None)
        wind_room = (room, wider) if condition.wind_speed_m_s and condition.turbulence else None
        return ConditionDeck(case, deck, start, wind_room, parting.line if parting else None, tuple(notes))
