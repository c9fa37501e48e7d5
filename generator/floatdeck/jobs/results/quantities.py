"""The quantities of `loads`, as records of one run."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from floatdeck.formats.outputs import Output
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.mooring.lines import Mooring

CHANNELS = {
    "surge_m": "PtfmSurge",
    "sway_m": "PtfmSway",
    "heave_m": "PtfmHeave",
    "roll_deg": "PtfmRoll",
    "pitch_deg": "PtfmPitch",
    "rotor_speed_rpm": "RotSpeed",
    "nacelle_acceleration_m_s2": "YawBrTAxp",
    "tower_moment_nm": "TwrBsMyt",
}
_SEA_STEP = 0.25  # s
_STATIONS = 64  # along the waves, between which their height is interpolated


def along(x: Array | None, y: Array | None, heading: float) -> Array | None:
    """The part toward `heading` (deg). A part that it needs and the output lacks makes it unknown."""
    cosine, sine = math.cos(math.radians(heading)), math.sin(math.radians(heading))
    parts = [(share, part) for share, part in ((cosine, x), (sine, y)) if abs(share) > 1e-9]
    if any(part is None for _, part in parts):
        return None
    return np.asarray(sum(share * part for share, part in parts if part is not None))


def about(output: Output, y_axis: str, x_axis: str, heading: float) -> Array | None:
    """A turn or a moment that tips toward `heading` (deg)."""
    sideways = output.channel(x_axis)
    return along(output.channel(y_axis), None if sideways is None else -sideways, heading)


def magnitude(output: Output, first: str, second: str) -> Array | None:
    parts = [part for name in (first, second) if (part := output.channel(name)) is not None]
    return np.sqrt(np.sum(np.square(parts), axis=0)) if parts else None


def quantities(output: Output, wind_heading: float) -> dict[str, Array | None]:
    """All but the tension, in the units that their keys end in."""
    found = {key: output.channel(name) for key, name in CHANNELS.items()}
    found["offset_m"] = along(found["surge_m"], found["sway_m"], wind_heading)
    found["tilt_deg"] = about(output, "PtfmPitch", "PtfmRoll", wind_heading)
    found["tower_moment_along_wind_nm"] = about(output, "TwrBsMyt", "TwrBsMxt", wind_heading)
    sideways = output.channel("YawBrTAyp")
    found["nacelle_acceleration_along_wind_m_s2"] = along(
        found["nacelle_acceleration_m_s2"], sideways, wind_heading
    )
    return found


def tensions(output: Output, mooring: Mooring | None) -> list[Array | None]:
    """At both ends of each line in turn, in the order of a prediction's `line_ends` (N)."""
    ends = []
    for line in mooring.lines if mooring else ():
        number = line.row["ID"]
        pair = [
            output.channel(f"AnchTen{number}", f"T_a[{number}]"),
            output.channel(f"FairTen{number}", f"T[{number}]"),
        ]
        ends += pair if mooring and line.a is mooring.ends[line.row["AttachA"]] else pair[::-1]
    return ends


def least_clearances(
    output: Output, analysis: Analysis, wave_heading: float, groups: Sequence[Array], seabed: Array
) -> list[float]:
    """The least height (m) of each group of the hull's points over the undisturbed waves, and of the last over the bed.

    The sea is long-crested and repeats after the record, so one probe gives the waves everywhere.
    """
    deck, every = analysis.deck, max(int(_SEA_STEP / (output.time[1] - output.time[0])), 1)
    names = ("PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "Wave1Elev")
    records = [record[:-1:every] for name in names if (record := output.channel(name)) is not None]
    if len(records) < len(names) or deck.site.sea is None or deck.floater.hydro is None:
        return [math.nan] * (len(groups) + 1)
    surge, sway, heave, roll, pitch, probe = records
    toward = np.array([math.cos(math.radians(wave_heading)), math.sin(math.radians(wave_heading))])
    follows = deck.floater.hydro.get("ExctnDisp" if analysis.hull.bodies else "WaveDisp")
    drift = bool(follows) * (toward[0] * surge + toward[1] * sway)
    drift = drift - toward @ [deck.site.sea.array(key)[0] for key in ("WaveElevxi", "WaveElevyi")]
    reach = max(float(np.abs(group[:, :2] @ toward).max(initial=1.0)) for group in groups)
    stations = np.linspace(drift.min() - reach - 1, drift.max() + reach + 1, _STATIONS)
    omega = 2 * np.pi * np.fft.rfftfreq(len(probe), every * (output.time[1] - output.time[0]))
    numbers = np.append(0.0, wave_number(omega[1:], deck.site.depth, deck.site.gravity))
    waves = np.fft.irfft(np.fft.rfft(probe) * np.exp(-1j * np.outer(stations, numbers)), len(probe))
    steps = np.arange(len(probe))

    def height(point: Array) -> Array:
        return np.asarray(point[2] + heave + np.radians(roll * point[1] - pitch * point[0]))

    def water(point: Array) -> Array:
        place = (drift + point[:2] @ toward - stations[0]) / (stations[1] - stations[0])
        before = place.astype(int)
        return np.asarray(
            waves[before, steps] * (before + 1 - place) + waves[before + 1, steps] * (place - before)
        )

    dry = [
        min((float((height(one) - water(one)).min()) for one in group), default=math.nan) for group in groups
    ]
    return [*dry, min((float(height(one).min()) + deck.site.depth for one in seabed), default=math.nan)]
