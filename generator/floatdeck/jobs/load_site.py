"""From what a user names, a path or a built-in name, to a site."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.site.site_file import read_site, site_from
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.model.values import DEFAULT
from floatdeck.physics.hydro.waves import wave_model
from floatdeck.physics.rotor.own_state import is_parked
from floatdeck.resources import data_folder

SiteLike = str | os.PathLike[str] | Mapping[str, Any]


def built_in_sites() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("reference_decks").glob("sites/*.yaml"))}


def site_path(site: str | os.PathLike[str]) -> Path:
    """A file of the same name comes before a built-in site."""
    path = Path(site) if Path(site).is_file() else built_in_sites().get(os.fspath(site))
    if path is None:
        raise InputError(
            f"there is no such file or built-in site; built in: {', '.join(built_in_sites())}", str(site)
        )
    return path


def load_site(site: SiteLike) -> Metocean:
    return site_from(site) if isinstance(site, Mapping) else read_site(site_path(site))


def site_files(site: SiteLike) -> set[str]:
    return set() if isinstance(site, Mapping) else {str(site_path(site).resolve())}


def own_condition(deck: Deck) -> tuple[Metocean, Finding]:
    """The deck's own sea and mean wind, as a site of one condition."""
    sea, wind = deck.site.sea, hub_wind(deck)
    if sea is None or wave_model(sea) not in (0, 2):
        origin = sea.origin("WaveMod") if sea else deck.simulation.origin("CompHydro")
        raise InputError("the deck has no JONSWAP sea to compute loads in; name a site with --site", *origin)
    if wind is None:
        origin = deck.site.wind.origin("WindType") if deck.site.wind else sea.origin("WaveMod")
        raise InputError("the deck does not tell its mean wind; name a site with --site", *origin)
    inflow, waving = deck.site.wind, wave_model(sea) == 2
    steady = inflow is not None and inflow["WindType"] == 1
    try:
        condition = Condition(
            name="deck",
            wind_speed_m_s=wind if deck.turbine.aero else 0.0,
            rotor="operating" if wind and deck.turbine.aero and not is_parked(deck) else "parked",
            turbulence=0.0,
            shear_exponent=inflow.number("PLexp") if inflow and steady else 0.14,
            wind_heading_deg=-inflow.number("PropagationDir") if inflow else 0.0,
            wave_height_m=sea.number("WaveHs") * waving,
            wave_period_s=sea.number("WaveTp") if waving else 10.0,
            peak_shape=None if sea["WavePkShp"] == DEFAULT or not waving else sea.number("WavePkShp"),
            wave_heading_deg=sea.number("WaveDir"),
        )
    except ValueError:
        message = "the deck's sea or wind lies outside what a condition can hold; name a site with --site"
        raise InputError(message, *sea.origin("WaveHs")) from None
    message = (
        f"With no site, this is one hour of the deck's own sea ({condition.wave_height_m:g} m,"
        f" {condition.wave_period_s:g} s) and mean wind ({condition.wind_speed_m_s:.3g} m/s), without turbulence or"
        " current. `--site us-east-coast` gives storms and fatigue."
    )
    return Metocean(conditions=(condition,)), note("no-site", message)
