"""What is implausible in a site, and what the site leaves out."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

from floatdeck.checks.loads.caveats import listed, probability_findings
from floatdeck.model.findings import Finding, warning
from floatdeck.model.metocean import Condition, Metocean

IMPLAUSIBLE = "implausible-value"
STEEPEST = 1 / 15  # Hs over the deep-water length at Tp
HIGHEST = 0.6  # Hs over depth
MOST_HEIGHT, MOST_CURRENT, MOST_WIND = 22.0, 4.0, 90.0  # m, m/s, m/s
LEAST_HEIGHT, LEAST_PERIOD, MOST_PERIOD = 0.01, 2.0, 30.0  # m, s, s
_BREEZE = 5.0  # m/s
_TURBULENCE = (0.01, 0.4)  # in more than a breeze


def shortest_period(height: float) -> float:
    """The Tp (s) under which a sea of this Hs breaks."""
    return math.sqrt(2 * math.pi * height / (9.81 * STEEPEST))


def _rules(depth: float) -> Sequence[tuple[Callable[[Condition], bool], Callable[[Condition], str]]]:
    """Each test, with the words for the first condition that fails it."""
    return (
        (
            lambda one: one.wave_height_m > HIGHEST * depth,
            lambda one: (
                f"Waves of Hs {one.wave_height_m:g} m break in {depth:g} m of water, which carries"
                f" {HIGHEST * depth:.3g} m at most"
            ),
        ),
        (
            lambda one: one.wave_period_s < shortest_period(one.wave_height_m),
            lambda one: (
                f"Waves of Hs {one.wave_height_m:g} m break at a Tp of {one.wave_period_s:g} s; a sea that high has"
                f" {shortest_period(one.wave_height_m):.1f} s or more. Check both values"
            ),
        ),
        (
            lambda one: 0 < one.wave_height_m < LEAST_HEIGHT or one.wave_height_m > MOST_HEIGHT,
            lambda one: (
                f"An Hs of {one.wave_height_m:g} m is outside the usual {LEAST_HEIGHT:g} to {MOST_HEIGHT:g} m;"
                " check its unit"
            ),
        ),
        (
            lambda one: bool(one.wave_height_m) and not LEAST_PERIOD <= one.wave_period_s <= MOST_PERIOD,
            lambda one: (
                f"A Tp of {one.wave_period_s:g} s is outside the usual {LEAST_PERIOD:g} to {MOST_PERIOD:g} s"
            ),
        ),
        (
            lambda one: one.current_m_s > MOST_CURRENT,
            lambda one: (
                f"A current of {one.current_m_s:g} m/s is over the usual {MOST_CURRENT:g} m/s; is it in knots?"
            ),
        ),
        (
            lambda one: one.wind_speed_m_s > MOST_WIND,
            lambda one: (
                f"A wind of {one.wind_speed_m_s:g} m/s is over the usual {MOST_WIND:g} m/s; is it in km/h?"
            ),
        ),
        (
            lambda one: (
                one.wind_speed_m_s > _BREEZE
                and (0 < one.turbulence < _TURBULENCE[0] or one.turbulence > _TURBULENCE[1])
            ),
            lambda one: (
                f"A turbulence intensity of {100 * one.turbulence:g} % is outside the usual {100 * _TURBULENCE[0]:g}"
                f" to {100 * _TURBULENCE[1]:g} %; is it a share, a percentage or a σ?"
            ),
        ),
    )


def _implausible(site: Metocean, depth: float) -> Iterator[Finding]:
    for fails, words in _rules(depth):
        if failing := [one for one in site.conditions if fails(one)]:
            sentence = words(failing[0])
            ending = "" if sentence.endswith("?") else "."
            message = f"{sentence}{ending} This concerns {listed([one.name for one in failing])}."
            yield warning(IMPLAUSIBLE, message, site.reading.origins.get(failing[0].name))


def _left_out(site: Metocean) -> Iterator[Finding]:
    windy = [one for one in site.conditions if one.wind_speed_m_s > _BREEZE]
    if steady := [one.name for one in windy if "turbulence" not in one.model_fields_set]:
        message = (
            f"No turbulence is given for {listed(steady)}, so the wind is steady, and fatigue and extremes are far too"
            " low. Give a turbulence intensity (TI), or 0 if you mean a steady wind."
        )
        yield warning("no-turbulence", message, site.reading.origins.get(steady[0]))
    lone = (one for one in site.conditions if one.wind_heading_deg is None and one.wave_heading_deg is None)
    if names := [one.name for one in lone if one.has_heading]:
        message = f"Only the current has a direction in {listed(names)}, so wind and waves always come along x there."
        yield warning("site-incomplete", message, site.reading.origins.get(names[0]))


def site_findings(site: Metocean, depth: float = math.inf) -> list[Finding]:
    """What reading found, and what is doubtful in `depth` (m) of water."""
    return [*site.reading.notes, *_implausible(site, depth), *_left_out(site), *probability_findings(site)]
