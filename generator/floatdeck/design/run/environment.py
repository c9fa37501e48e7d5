"""The site that a new deck is set in, and the state that it starts from."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from floatdeck.model.case import Case
from floatdeck.model.deck import INITIAL_MOTIONS, Deck, Site
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.members import draft
from floatdeck.model.hull.wave_grid import with_fitted_grid
from floatdeck.model.mooring.moordyn import jolt_time_step, with_stable_time_step
from floatdeck.model.run.linearization import unlinearizable
from floatdeck.model.turbine.wind_grid import wind_grid_shortfall
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, Missing, Table, WindField, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.mooring.lines import VESSEL

_WATER = ("WtrDens", "WtrDpth", "MSL2SWL", "Gravity")
_USUAL = {"AirDens": 1.225, "Gravity": 9.80665}
_DEPTH_MATTERS = 0.05  # share by which a wavelength may differ
_LONG_WAVES = 1.3  # times the peak period; a JONSWAP sea has little energy beyond


def with_steady_wind(wind: Inputs, speed: float, hub_height: float) -> Inputs:
    files = {key: UNUSED for key, value in wind.values.items() if isinstance(value, Missing | WindField)}
    steady = wind.updated(files, WindType=1, HWindSpeed=speed, RefHt=hub_height)
    return replace(steady, notes=())


def with_jonswap(sea: Inputs, height: float, period: float) -> Inputs:
    cutoffs = {
        "WvLowCOff": rounded(math.pi / period, 4),
        "WvHiCOff": rounded(min(10 * math.pi / period, math.pi / sea["WaveDT"]), 4),
    }
    return sea.updated(cutoffs, WaveMod=2, WaveHs=height, WaveTp=period, WavePkShp=DEFAULT, WvKinFile=UNUSED)


def in_air(deck: Deck) -> Deck:
    """A deck without aerodynamics may state no air or no gravity; sizing needs both."""
    environment = deck.site.environment
    usual = {key: value for key, value in _USUAL.items() if environment.number(key) <= 0}
    return replace(deck, site=replace(deck.site, environment=environment.updated(usual))) if usual else deck


def around_hull(site: Site, scale: float) -> Site:
    """The site with the one input of the sea that is a size of the hull: MacCamy and Fuchs's diameter."""
    if site.sea is None or not site.sea["MCFD"]:
        return site
    return replace(site, sea=site.sea.updated(MCFD=rounded(site.sea["MCFD"] * scale, 12)))


def new_site(
    source: Deck, donor: Deck, case: Case, hub_height: float, rated_wind: float
) -> tuple[Site, list[Finding]]:
    """Water and waves from the floater's deck, air and wind from the turbine's."""
    environment = donor.site.environment.merged(source.site.environment.split(_WATER, "OpenFAST")[1])
    if case.depth and case.depth != source.site.depth:
        environment = environment.updated(WtrDpth=case.depth)
    sea, wind, options = source.site.sea, donor.site.wind, case.site
    notes: list[Finding] = []
    if sea and (options.wave_height_m or options.wave_period_s):
        sea = with_jonswap(
            sea, options.wave_height_m or sea["WaveHs"], options.wave_period_s or sea["WaveTp"]
        )
    if sea and sea.get("NWaveKin"):
        sea = sea.updated(WaveKinzi=tuple(max(z, -environment["WtrDpth"]) for z in sea["WaveKinzi"]))
    if wind:
        height, old = round(hub_height, 3), donor.turbine.hub_height
        if abs(hub_height - old) > 1e-3:
            # What referred to the old hub follows it.
            wind = wind.updated(
                {key: height for key in ("RefHt", "RefHt_Uni") if abs(wind[key] - old) < 0.02 * old}
            )
            wind = wind.updated(
                WindVziList=tuple(height if abs(z - old) < 0.02 * old else z for z in wind["WindVziList"])
            )
        if options.wind_speed_m_s:
            wind = with_steady_wind(wind, options.wind_speed_m_s, height)
        elif cause := _why_unusable(wind):
            wind, notes = _replaced(wind, cause, rated_wind, height)
    return Site(environment, wind, sea), notes


def _why_unusable(wind: Inputs) -> str | None:
    if missing := next((value for value in wind.values.values() if isinstance(value, Missing)), None):
        return f"The turbine's wind file {missing.name} is missing, so"
    if wind["WindType"] == 1 and wind["HWindSpeed"] <= 0:
        return f"OpenFAST refuses the turbine deck's HWindSpeed of {wind['HWindSpeed']:g}, so"
    return None


def _replaced(wind: Inputs, cause: str, rated_wind: float, hub_height: float) -> tuple[Inputs, list[Finding]]:
    speed = round(rated_wind + 1.5, 1)
    found = warning("wind-replaced", f"{cause} the deck has a steady {speed:g} m/s.")
    return with_steady_wind(wind, speed, hub_height), [found]


def with_wind_over_rotor(deck: Deck, rated_wind: float) -> tuple[Deck, list[Finding]]:
    """The deck in a steady wind, if the turbine deck's wind field does not hold the turbine as it now stands."""
    shortfall = wind_grid_shortfall(deck)
    if shortfall is None or deck.site.wind is None:
        return deck, []
    wind, notes = _replaced(deck.site.wind, f"{shortfall} So", rated_wind, round(deck.turbine.hub_height, 3))
    return replace(deck, site=replace(deck.site, wind=wind)), notes


def hub_wind(deck: Deck) -> float | None:
    """The mean wind at the hub when the run starts (m/s), where the deck tells."""
    wind = deck.site.wind
    if wind is None:
        return 0.0
    if wind["WindType"] == 1 and wind["RefHt"] > 0:
        return float(wind["HWindSpeed"] * (deck.turbine.hub_height / wind["RefHt"]) ** wind["PLexp"])
    if wind["WindType"] == 5:
        return wind.number("URef")
    return next((value.mean_speed for value in wind.values.values() if isinstance(value, WindField)), None)


def surviving_start(mooring: Inputs, offset: float) -> Inputs:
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
    structure = deck.turbine.structure.updated(TTDspFA=fore_aft, TTDspSS=sideways)
    if rest.wind:
        pitch = {f"BlPitch({n})": round(math.degrees(rest.wind.pitch), 2) for n in (1, 2, 3)}
        structure = structure.updated(pitch, RotSpeed=round(rest.wind.speed * 30 / math.pi, 3))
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
        mooring = surviving_start(mooring.updated(Points=Table(tuple(rows))), rest.offset)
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
    mooring = deck.mooring and surviving_start(deck.mooring, drift)  # users restart from other offsets
    return replace(
        deck,
        mooring=mooring,
        site=replace(deck.site, sea=with_fitted_grid(sea, hydro, deck.site.depth, drift)),
    )


def for_time_marching(deck: Deck, duration: float | None) -> tuple[Deck, list[Finding]]:
    """The deck running for `duration`, without the turbine deck's settings that would stop it on the water."""
    simulation, notes = deck.simulation.updated(TMax=duration or deck.simulation["TMax"]), []
    if simulation["Linearize"] and (obstacles := [key for _, key, _ in unlinearizable(deck)]):
        simulation = simulation.updated(
            Linearize=False, WrVTK=0 if simulation["WrVTK"] == 3 else simulation["WrVTK"]
        )
        message = (
            "Linearize is now False, since OpenFAST cannot linearize the new deck with its"
            f" {', '.join(obstacles)}. Switch those off to linearize it."
        )
        notes.append(warning("run-changed", message))
    if simulation["TStart"] > simulation["TMax"]:
        message = f"TStart is now 0, since {simulation['TStart']:g} s lay beyond the end of the run."
        simulation, notes = simulation.updated(TStart=0), [*notes, warning("run-changed", message)]
    return replace(deck, simulation=simulation), notes


def depth_findings(deck: Deck, solved_for: float) -> list[Finding]:
    """How far the depth that the potential-flow data stand for is from the site's, and whether that matters."""
    site, sea = deck.site, deck.site.sea
    if not deck.floater.potential_flow or sea is None or math.isclose(solved_for, site.depth, rel_tol=0.01):
        return []
    period = _LONG_WAVES * (sea.number("WaveTp") or 10.0)
    data, real = (
        2 * math.pi / float(wave_number(np.array([2 * math.pi / period]), h, site.gravity)[0])
        for h in (solved_for, site.depth)
    )
    gaps = [depth - draft(deck) for depth in (solved_for, site.depth)]
    message = (
        f"The potential-flow data stand for {solved_for:.0f} m of water, if they were solved at the source's"
        f" depth; the site has {site.depth:.0f} m. A {period:.0f} s wave is {data:.0f} m long in the data and"
        f" {real:.0f} m at the site ({data / real - 1:+.1%})"
    )
    # The seabed adds to heave's added mass once it is nearer than the hull is wide.
    size = deck.floater.hydro.array("PtfmVol0").sum() ** (1 / 3) if deck.floater.hydro else 0.0
    near = min(gaps) < size and max(gaps) > 1.25 * min(gaps)
    if near:
        message += (
            f", and the keel is {gaps[0]:.0f} m off the seabed in the data and {gaps[1]:.0f} m at the site"
        )
    if near or abs(data / real - 1) > _DEPTH_MATTERS:
        return [
            warning(
                "hydrodynamic-depth",
                message + ". Solve the hull again at this depth before trusting its response in long waves.",
            )
        ]
    return [
        note(
            "hydrodynamic-depth",
            message + f", which is under the {_DEPTH_MATTERS:.0%} at which it starts to matter.",
        )
    ]
