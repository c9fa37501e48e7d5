"""The loads at a site, as `floatdeck.loads` returns them. Each key ends in its unit, and unknown is None."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, TypedDict

from floatdeck.model.findings import Finding

FORMAT_VERSION = 1
# Each quantity with its label, and the unit, factor and decimals that a table shows it in.
SHOWN = {
    "surge_m": ("Surge", "m", 1.0, 1),
    "sway_m": ("Sway", "m", 1.0, 1),
    "heave_m": ("Heave", "m", 1.0, 2),
    "roll_deg": ("Roll", "deg", 1.0, 2),
    "pitch_deg": ("Pitch", "deg", 1.0, 2),
    "offset_m": ("Offset along the wind", "m", 1.0, 1),
    "tilt_deg": ("Tilt along the wind", "deg", 1.0, 2),
    "rotor_speed_rpm": ("Rotor speed", "rpm", 1.0, 2),
    "nacelle_acceleration_m_s2": ("Nacelle acceleration", "m/s²", 1.0, 2),
    "tower_moment_nm": ("Tower-base moment", "MN m", 1e-6, 1),
    "nacelle_acceleration_along_wind_m_s2": ("Nacelle acceleration along the wind", "m/s²", 1.0, 2),
    "tower_moment_along_wind_nm": ("Tower-base moment along the wind", "MN m", 1e-6, 1),
    "line_tension_n": ("Fairlead tension", "kN", 1e-3, 0),
    "least_line_tension_n": ("Tension of the slackest line", "kN", 1e-3, 0),
}
# The quantities whose spectra and records the reports draw.
DRAWN = (
    "offset_m",
    "heave_m",
    "tilt_deg",
    "rotor_speed_rpm",
    "tower_moment_along_wind_nm",
    "line_tension_n",
)
# Each of these stands in a table for its twin in the floater's axes, where a wind is off the x axis.
ALONG_WIND = {
    "offset_m": "surge_m",
    "tilt_deg": "pitch_deg",
    "nacelle_acceleration_along_wind_m_s2": "nacelle_acceleration_m_s2",
    "tower_moment_along_wind_nm": "tower_moment_nm",
}
_MISLEADING_OFF_AXIS = ("nacelle_acceleration_m_s2", "tower_moment_nm")


def shown_quantities(along_x: bool) -> list[str]:
    return [name for name in SHOWN if name not in (ALONG_WIND if along_x else _MISLEADING_OFF_AXIS)]


class Fatigue(TypedDict):
    line_life_years: float | None
    line: int | None
    tower_equivalent_moment_nm: float | None
    life_years: float
    probability: float


class SteelUse(TypedDict):
    """A row of `hull_strength`."""

    members: str
    needed_kg: float
    steel_kg: float
    share: float


@dataclass(frozen=True)
class Loads:
    """The response at a site. The attributes are the keys of `floatdeck loads --json`; see docs/loads.md.

    Example:
        >>> floatdeck.loads("oc3-spar").extremes["pitch_deg"]["max_condition"]
        'deck'
    """

    site: str
    conditions: list[dict[str, Any]]
    extremes: dict[str, dict[str, Any]]
    fatigue: Fatigue
    findings: tuple[Finding, ...]
    hull_strength: list[SteelUse] | None = None

    @property
    def ok(self) -> bool:
        """Whether no finding is an error."""
        return all(found.severity != "error" for found in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The plain values that `floatdeck loads --json` prints."""
        values = asdict(self)
        return {"format_version": FORMAT_VERSION, **values, "findings": list(values["findings"])}


def governing(conditions: Iterable[Mapping[str, Any]], quantity: str) -> dict[str, Any]:
    """The least and the greatest value over the conditions that have one, and the name of each one's condition."""
    known = [one for one in conditions if one[quantity]["max"] is not None]
    found: dict[str, Any] = dict.fromkeys(("min", "min_condition", "max", "max_condition"))
    for end, pick in (("min", min), ("max", max)) if known else ():
        value, number = pick((one[quantity][end], n) for n, one in enumerate(known))
        found |= {end: value, f"{end}_condition": known[number]["name"]}
    return found


def extreme_rows(loads: Mapping[str, Any]) -> list[list[str]]:
    """The table of extremes, its heading first. A star marks a row for which some condition is unknown."""
    rows, conditions = [["most probable extremes", "", "least", "in", "greatest", "in"]], loads["conditions"]
    along_x = all(one["offset_m"] == one["surge_m"] for one in conditions)
    for quantity, (label, unit, factor, decimals) in SHOWN.items():
        if quantity not in shown_quantities(along_x) or quantity not in loads["extremes"]:
            continue
        found = governing(conditions, quantity)
        row = [label + " *" * (found != loads["extremes"][quantity]), unit]
        for end in ("min", "max"):
            value = None if found[end] is None else round(found[end] * factor, decimals) + 0.0
            row += ["-" if value is None else f"{value:,.{decimals}f}", found[f"{end}_condition"] or ""]
        rows.append(row)
    return rows


def condition_rows(conditions: Sequence[Mapping[str, Any]]) -> list[list[Any]]:
    """Every figure of every condition, under dotted headings."""
    flat = [
        {
            f"{key}.{part}".rstrip("."): figure
            for key, value in one.items()
            for part, figure in (value if isinstance(value, dict) else {"": value}).items()
        }
        for one in conditions
    ]
    return [list(flat[0]), *(list(one.values()) for one in flat)]


def fatigue_sentences(loads: Mapping[str, Any]) -> list[str]:
    fatigue, sentences = loads["fatigue"], []
    if any(row[0].endswith("*") for row in extreme_rows(loads)):
        sentences.append("* Of those conditions alone that could be solved; the site's extreme is unknown.")
    if life := fatigue["line_life_years"]:
        years = (
            f"{life:.3g}"
            if life < 1000
            else f"{float(f'{life:.3g}'):,.0f}"
            if life < 1e6
            else "over a million"
        )
        sentences.append(
            f"Line {fatigue['line']} has the shortest fatigue life: {years} years, against a design life of"
            f" {fatigue['life_years']:g}, before corrosion and any factor of safety."
        )
    if moment := fatigue["tower_equivalent_moment_nm"]:
        sentences.append(f"The tower base has a DEL of {moment / 1e6:,.1f} MN m (1 Hz, m = 4).")
    return sentences


def strength_sentences(loads: Mapping[str, Any]) -> list[str]:
    """How much of a semi's steel the loads call for; none for another hull."""
    shares = [f"{row['share']:.0%} in the {row['members']}" for row in loads.get("hull_strength") or ()]
    return [f"Of the steel in the members' walls, these loads need {', '.join(shares)}."] if shares else []
