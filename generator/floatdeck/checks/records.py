"""Do the wind and the waves last as long as the run, and can OpenFAST make the sea that is asked for?"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count, pairwise

from floatdeck.checks.ranges import version_of
from floatdeck.formats.modules.records import finite_wind_record, times_of
from floatdeck.model.findings import Finding, error, note
from floatdeck.model.values import Attachment, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.waves import wave_model

_WIND_FILES = {2: "FileName_Uni", 3: "FileName_BTS", 4: "FileNameRoot"}
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)
_STEP_TOLERANCE = 0.001  # s
_STEEPEST = 0.3  # height over length; twice that at which a wave breaks
_MOST_STEPS = 10**8


def wind_record(analysis: Analysis) -> Iterator[Finding]:
    deck, wind = analysis.deck, analysis.deck.site.wind
    key = _WIND_FILES.get(wind["WindType"], "") if wind else ""
    if wind is None or not isinstance(field := wind.get(key), Attachment):
        return
    if wind["WindType"] == 2:
        times = times_of(field, 8)
        fallen = next((later for earlier, later in pairwise(times) if later <= earlier), None)
        if not times:
            message = f"{field.name} has no row of eight or nine numbers, so it is not a uniform wind file."
            yield error("wind-record", message, wind.origin(key))
        elif fallen is not None and len(times) > 2 and version_of(deck) >= 4.0:
            message = f"The times in {field.name} must rise from row to row, and do not at {fallen:g} s."
            yield error("wind-record", message, wind.origin(key))
        return
    record, run, turbine = finite_wind_record(field, wind["WindType"]), deck.simulation["TMax"], deck.turbine
    if record is None or record.speed <= 0:
        return
    number = turbine.structure.number
    lean = abs(math.sin(turbine.shaft_tilt)) - math.sin(math.radians(number("PreCone(1)")))
    platform = deck.floater.platform
    moved = platform["PtfmSurge"] + turbine.hub_height * math.sin(math.radians(platform["PtfmPitch"]))
    upwind = turbine.radius * lean - number("OverHang") - moved
    lead = (record.width / 2 + upwind * bool(turbine.aero)) / record.speed
    if run > record.duration - lead:
        message = (
            f"The wind field lasts {record.duration:.1f} s and does not repeat. OpenFAST starts half the grid's"
            f" width into it, so it runs out after about {max(record.duration - lead, 0):.1f} s, and TMax is"
            f" {run:g} s. Make a field of at least {math.ceil(run + lead + 1)} s, or a periodic one"
            ' (UsableTime "ALL" in TurbSim).'
        )
        yield error("wind-record", message, wind.origin(key))


def _has_only_small_factors(number: int) -> bool:
    for prime in _SMALL_PRIMES:
        while number % prime == 0:
            number //= prime
    return number == 1


def _spreading(sea: Inputs) -> Iterator[Finding]:
    """SeaState gives each heading as many frequencies, and raises WaveNDir by up to a quarter to get there."""
    wanted, steps = sea["WaveNDir"] | 1, math.ceil(sea["WaveTMax"] / sea["WaveDT"])
    if wanted < 2 or steps > _MOST_STEPS:
        return
    frequencies = next(filter(_has_only_small_factors, count(max((steps + 1) // 2, 1))))
    if not any(frequencies % n == 0 for n in range(wanted, math.ceil(1.25 * wanted) + 3, 2)):
        serving = [str(n) for n in range(3, 100, 2) if frequencies % n == 0]
        message = (
            f"WaveNDir is {sea['WaveNDir']}, but the sea's {frequencies} frequencies must divide evenly among an"
            " odd number of headings near that, or OpenFAST stops. "
            + (f"These numbers serve: {', '.join(serving)}." if serving else "Change WaveTMax.")
        )
        yield error("wave-settings", message, sea.origin("WaveNDir"))


def wave_record(analysis: Analysis) -> Iterator[Finding]:
    sea, run = analysis.deck.site.sea, analysis.deck.simulation["TMax"]
    if sea is None or not wave_model(sea) or sea["WaveDT"] <= 0:
        return
    model, length, step = wave_model(sea), sea["WaveTMax"], sea["WaveDT"]
    if model in (2, 3, 4, 5, 7) and sea["WvHiCOff"] > sea["WvLowCOff"] >= math.pi / step:
        message = (
            f"WaveDT is {step:g} s, which resolves frequencies up to {math.pi / step:.3g} rad/s, and WvLowCOff"
            f" is {sea['WvLowCOff']:g} rad/s. No wave lies between them, so OpenFAST stops."
        )
        yield error("wave-settings", message, sea.origin("WaveDT"))
    site = analysis.deck.site
    wavelength = site.gravity * sea["WaveTp"] ** 2 / (2 * math.pi) if model < 3 else math.inf
    if model <= 3 and 0 < min(site.depth, _STEEPEST * wavelength) < sea["WaveHs"]:
        message = (
            f"WaveHs is {sea['WaveHs']:g} m, at a period of {sea['WaveTp']:g} s in {site.depth:g} m of water."
            " Waves break long before that, and the run may diverge. Check both values."
        )
        yield error("wave-settings", message, sea.origin("WaveHs"))
    if model in (2, 3, 4) and sea["WaveDirMod"] == 1 and sea["WaveDirRange"]:
        yield from _spreading(sea)
    if model in (2, 3, 4) and 0 < length < run:
        message = (
            f"WaveTMax is {length:g} s and TMax is {run:g} s, so the same waves come round again. For"
            " statistics, make the record as long as the run."
        )
        yield note("waves-repeat", message, sea.origin("WaveTMax"))
    if model == 5 and isinstance(series := sea["WvKinFile"], Attachment):
        times = times_of(series, 2)
        if len(times) < 2 or times[-1] - times[0] + step < length:
            message = (
                f"WaveTMax is {length:g} s, but {series.name} holds {times[-1] - times[0] if times else 0:g} s"
                " of elevations, so OpenFAST stops. Shorten WaveTMax and the run, or lengthen the record."
            )
            yield error("wave-record", message, sea.origin("WaveTMax"))
        elif abs(times[1] - times[0] - step) > _STEP_TOLERANCE:
            message = f"WaveDT is {step:g} s, but it must equal the step of {series.name}, {times[1] - times[0]:g} s."
            yield error("wave-record", message, sea.origin("WaveDT"))
