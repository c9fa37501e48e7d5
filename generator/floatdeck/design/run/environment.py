"""The water, waves and wind that a new deck is set in."""

from __future__ import annotations

import math
from dataclasses import replace

from floatdeck.errors import InputError
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck, Site
from floatdeck.model.findings import Finding, warning
from floatdeck.model.turbine.wind_grid import wind_grid_shortfall
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, Missing, WindField, rounded
from floatdeck.physics.hydro.waves import wave_band

_WATER = ("WtrDens", "WtrDpth", "MSL2SWL", "Gravity")
_USUAL = {"AirDens": 1.225, "Gravity": 9.80665}


def with_steady_wind(wind: Inputs, speed: float, hub_height: float) -> Inputs:
    """InflowWind's inputs for a steady wind of `speed` (m/s) at `hub_height` (m)."""
    files = {key: UNUSED for key, value in wind.values.items() if isinstance(value, Missing | WindField)}
    steady = wind.updated(files, WindType=1, HWindSpeed=speed, RefHt=hub_height)
    return replace(steady, notes=())


def with_jonswap(sea: Inputs, height: float, period: float) -> Inputs:
    """SeaState's inputs for a JONSWAP sea of significant `height` (m) and peak `period` (s)."""
    low, high = wave_band(period)
    cutoffs = {"WvLowCOff": rounded(low, 4), "WvHiCOff": rounded(min(high, math.pi / sea["WaveDT"]), 4)}
    return sea.updated(cutoffs, WaveMod=2, WaveHs=height, WaveTp=period, WavePkShp=DEFAULT, WvKinFile=UNUSED)


def with_air_and_gravity(deck: Deck) -> Deck:
    """A deck without aerodynamics may state no air or no gravity; sizing needs both."""
    environment = deck.site.environment
    usual = {key: value for key, value in _USUAL.items() if environment.number(key) <= 0}
    return replace(deck, site=replace(deck.site, environment=environment.updated(usual))) if usual else deck


def with_scaled_mcfd(site: Site, scale: float) -> Site:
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
        for key, own in (("wave_height_m", "WaveHs"), ("wave_period_s", "WaveTp")):
            if not getattr(options, key) and sea[own] <= 0:
                message = (
                    f"the floater's deck has a {own} of {sea[own]:g}, which gives no waves; state this too"
                )
                raise InputError(message, key=f"site.{key}")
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
    found = warning("wind-replaced", f"{cause} the deck has a steady wind of {speed:g} m/s.")
    return with_steady_wind(wind, speed, hub_height), [found]


def with_wind_over_rotor(deck: Deck, rated_wind: float) -> tuple[Deck, list[Finding]]:
    """The deck in a steady wind, if the turbine deck's wind field does not hold the turbine as it now stands."""
    shortfall = wind_grid_shortfall(deck)
    if shortfall is None or deck.site.wind is None:
        return deck, []
    wind, notes = _replaced(deck.site.wind, f"{shortfall} So", rated_wind, round(deck.turbine.hub_height, 3))
    return replace(deck, site=replace(deck.site, wind=wind)), notes
