"""Every limit that a design can be held to, and one design's utilisation of it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import Any, NamedTuple

STEADY, STILL = "peak steady thrust", "still water"
NO_MEASURE = 100.0  # the utilisation of a lower limit by a value of nothing or less
AIM = 0.97  # the utilisation that a new size aims at, so that the next round's loads do not cross the limit


class State(StrEnum):
    """The ultimate, fatigue and serviceability limit states."""

    ULS = "ULS"
    FLS = "FLS"
    SLS = "SLS"


class Part(StrEnum):
    """What is resized to meet a limit."""

    SCALE = "scale"
    FREEBOARD = "freeboard"
    WALLS = "walls"
    HULL = "hull"  # its proportions, under least-cost
    LINES = "lines"
    TOWER = "tower"
    CONTROLLER = "controller"
    CASE = "case"  # nothing is resized: the hub height and the depth are the case's


class _Row(NamedTuple):
    title: str  # a line type, a band or a kind of member goes in place of {}
    unit: str
    state: State
    part: Part
    key: str  # of the case; it relaxes the limit
    to_unit: float = 1.0


ULS, FLS, SLS = State


class Check(_Row, Enum):
    """A limit's identity. The titles are the values of `name` in summary.json, so they do not change."""

    STEADY_TENSION = "steady tension in {}", "kN", ULS, Part.LINES, "limits.tension", 1e-3
    TENSION = "factored tension in {}", "kN", ULS, Part.LINES, "safety.dynamic_tension", 1e-3
    LINE_FATIGUE = "fatigue life of {}", "years", FLS, Part.LINES, "safety.fatigue_life"
    ROPE_STIFFNESS = "dynamic EA of {}", "MN", ULS, Part.LINES, "mooring.polyester_stiffness", 1e-6
    OFFSET = "offset", "m", SLS, Part.LINES, "limits.offset_m"
    GREATEST_OFFSET = "greatest offset", "m", SLS, Part.LINES, "limits.greatest_offset_m"
    SURGE_PERIOD = "surge period", "s", SLS, Part.LINES, "limits.surge_period_s"
    STEADY_UPLIFT = "steady uplift on an anchor", "kN", ULS, Part.LINES, "limits.offset_m", 1e-3
    UPLIFT = "pull on an anchor, without uplift", "kN", ULS, Part.LINES, "limits.offset_m", 1e-3
    SLACK_LINE = "least tension", "kN", ULS, Part.LINES, "mooring.kind", 1e-3
    ROPE_CLEARANCE = "water under the rope", "m", ULS, Part.LINES, "mooring.kind"
    SLACK_TENDON = "least tension in a tendon", "kN", ULS, Part.LINES, "mooring.pretension_n", 1e-3
    RESIDUAL_TENSION = (
        "least steady tension in a tendon",
        "kN",
        ULS,
        Part.LINES,
        "limits.residual_tension",
        1e-3,
    )
    PRETENSION = "pretension of a tendon", "kN", ULS, Part.LINES, "limits.pretension", 1e-3
    TENDON_HEAVE = "heave period on tendons", "s", SLS, Part.LINES, "limits.heave_period_s"

    TOWER_STRESS = (
        "factored stress at the tower's foot",
        "MPa",
        ULS,
        Part.TOWER,
        "safety.steel_yield_mpa",
        1e-6,
    )
    TOWER_FATIGUE = (
        "tower's range at 2 million cycles",
        "MPa",
        FLS,
        Part.TOWER,
        "safety.tower_fatigue_mpa",
        1e-6,
    )
    TOWER_UNDER_BAND = "tower frequency, under {}", "Hz", FLS, Part.TOWER, "hub_height"
    TOWER_OVER_BAND = "tower frequency, over {}", "Hz", FLS, Part.TOWER, "hub_height"

    OVERSPEED = "rotor speed over rated", "%", SLS, Part.CONTROLLER, "limits.overspeed", 100
    PITCH_DAMPING = "damping of platform pitch", "%", SLS, Part.CONTROLLER, "limits.pitch_damping", 100

    TILT = "tilt", "deg", SLS, Part.SCALE, "limits.tilt_deg"
    ACCELERATION = "nacelle acceleration", "m/s²", SLS, Part.SCALE, "limits.nacelle_acceleration_m_s2"
    SEVERE_ACCELERATION = (
        "nacelle acceleration in severe seas",
        "m/s²",
        SLS,
        Part.SCALE,
        "limits.severe_nacelle_acceleration_m_s2",
    )
    AREA_RATIO = "righting over heeling area", "", ULS, Part.SCALE, "limits.area_ratio"
    HULL_MASS = "steel, against the floater's mass", "t", ULS, Part.SCALE, "scale", 1e-3
    AIR_GAP = "air gap", "m", ULS, Part.FREEBOARD, "limits.air_gap_m"
    BARE_COLUMNS = "air gap at bare columns", "m", ULS, Part.FREEBOARD, "limits.column_air_gap_m"
    HULL_STEEL = "steel that the {} need", "t", ULS, Part.WALLS, "safety.hull_load", 1e-3

    BLADE_TIPS = "blade tips over the deck", "m", ULS, Part.CASE, "hub_height"
    BLADE_AIR_GAP = "air gap at the blade tips", "m", ULS, Part.CASE, "hub_height"
    GROUNDING = "water under the keel in waves", "m", ULS, Part.CASE, "limits.keel_clearance_m"

    GREATEST_TILT = "greatest tilt", "deg", SLS, Part.HULL, "limits.greatest_tilt_deg"
    HEAVE_PERIOD = "heave period", "s", SLS, Part.HULL, "limits.least_heave_period_s"
    PITCH_PERIOD = "pitch period", "s", SLS, Part.HULL, "limits.least_pitch_period_s"
    IMMERSION = "water over pontoons and bases", "m", ULS, Part.HULL, "limits.immersion_m"
    WATER_BALLAST = "water ballast, of displacement", "%", SLS, Part.HULL, "limits.water_ballast", 100
    TANKS = "water ballast, against its tanks", "t", SLS, Part.HULL, "least_cost.max.fixed_ballast_kg", 1e-3
    TOW_OUT = "metacentric height for tow-out", "m", ULS, Part.HULL, "limits.tow_out_gm_m"
    KEEL = "water under the keel", "m", ULS, Part.HULL, "limits.keel_clearance_m"
    QUAY = "draft at the quay", "m", SLS, Part.HULL, "limits.quay_draft_m"
    WIDTH = "width", "m", SLS, Part.HULL, "limits.width_m"


class Worst(NamedTuple):
    """The greatest value of a load, and the condition that gives it."""

    value: float
    condition: str


@dataclass(frozen=True)
class Limit:
    """`value` and `limit` are in SI units, or in degrees or years."""

    check: Check
    value: float
    limit: float
    utilisation: float
    condition: str
    subject: str = ""  # a line type, a band of the rotor's, or a kind of member
    relaxed: float | None = None  # the value of the check's key that this design would just meet

    @property
    def name(self) -> str:
        singular = self.check is Check.HULL_STEEL and not self.subject.endswith("s")
        return self.check.title.format(self.subject) + "s" * singular

    @property
    def is_missed(self) -> bool:
        return self.utilisation > 1

    @property
    def breach(self) -> str:
        """The limit and its value, as a clause."""
        value, limit = (
            f"{self.check.to_unit * one:,.0f}"
            if abs(self.check.to_unit * one) >= 9999
            else f"{self.check.to_unit * one:.4g}"
            for one in (self.value, self.limit)
        )
        unit = f" {self.check.unit}".rstrip()
        return f"{self.name} is {value}{unit} in {self.condition}, against a limit of {limit}{unit}"

    def to_dict(self) -> dict[str, Any]:
        """A row of `limits` in summary.json."""
        check = self.check
        return {
            "name": self.name,
            "unit": check.unit,
            "value": check.to_unit * self.value,
            "limit": check.to_unit * self.limit,
            "share": self.utilisation,
            "condition": self.condition,
            "key": check.key,
            "id": check.name.lower(),
            "subject": self.subject or None,
            "limit_state": check.state.value,
            "part": check.part.value,
        }


class Unjudged(NamedTuple):
    """A limit that this deck or site says too little for."""

    what: str
    why: str


Judged = Limit | Unjudged


def at_most(
    check: Check, worst: Worst, limit: float, subject: str = "", setting: float | None = None
) -> Limit:
    """`setting` is the value of the check's key, where the limit is in proportion to it."""
    relaxed = setting and setting * worst.value / limit
    return Limit(check, worst.value, limit, worst.value / limit, worst.condition, subject, relaxed)


def at_least(
    check: Check, worst: Worst, limit: float, subject: str = "", setting: float | None = None
) -> Limit:
    """The same for a lower limit."""
    utilisation = limit / worst.value if worst.value > limit / NO_MEASURE else NO_MEASURE
    relaxed = setting * worst.value / limit if setting and worst.value > 0 else None
    return Limit(check, worst.value, limit, utilisation, worst.condition, subject, relaxed)


def clear_by(check: Check, gap: Worst, wanted: float, height: float) -> Limit:
    """A gap to the waves, which may be negative. Its utilisation is that of the `height` that it has in still water."""
    return Limit(
        check, gap.value, wanted, 1 + (wanted - gap.value) / height, gap.condition, relaxed=gap.value
    )
