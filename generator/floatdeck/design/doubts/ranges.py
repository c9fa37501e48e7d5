"""The range in which each number of a case makes sense, and the slip that a number outside it suggests."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from floatdeck.checks.loads.site_doubts import LEAST_PERIOD, MOST_CURRENT, MOST_HEIGHT, MOST_PERIOD, MOST_WIND
from floatdeck.model.case import Case
from floatdeck.model.case_hull import WallFactors
from floatdeck.model.typed.spelling import dotted


class Doubt(NamedTuple):
    key: str
    message: str
    sizes: bool = True  # whether the value can be the reason why no design is found


class Range(NamedTuple):
    low: float
    high: float
    unit: str = ""


# The units that a value may have been typed in, with their size in the key's unit.
_SLIPS: dict[str, dict[str, float]] = {
    "kg": {"tonnes": 1e3, "grams": 1e-3},
    "N": {"kN": 1e3, "MN": 1e6},
    "m": {"millimetres": 1e-3, "kilometres": 1e3},
    "mm": {"metres": 1e3, "inches": 25.4},
    "MW": {"kW": 1e-3, "watts": 1e-6, "GW": 1e3},
    "deg": {"radians": 57.29578},
    "m/s": {"km/h": 1 / 3.6, "cm/s": 1e-2},
    "kg/m³": {"t/m³": 1e3},
    "€": {"millions": 1e6, "thousands": 1e3},
    "€/t": {"€/kg": 1e3},
    "€/kW": {"€/MW": 1e-3},
}
_MEMBER = "hull.members."
_SIZES = {
    "radius_m": Range(8, 150, "m"),
    "draft_m": Range(4, 80, "m"),
    "freeboard_m": Range(2, 40, "m"),
    **{
        f"{name}_m": Range(2, 60, "m")
        for name in ("column_diameter", "centre_diameter", "base_diameter", "pontoon_width")
    },
    **{f"{name}_m": Range(0.3, 20, "m") for name in ("pontoon_height", "base_height", "brace_diameter")},
    "fixed_ballast_kg": Range(0, 1e8, "kg"),
}
# The limits and factors that are stricter when they are lower.
_CEILINGS = (
    *(
        "tilt_deg",
        "greatest_tilt_deg",
        "offset_m",
        "greatest_offset_m",
        "heave_period_s",
        "quay_draft_m",
        "width_m",
    ),
    *("tension", "pretension", "overspeed", "nacelle_acceleration_m_s2", "severe_nacelle_acceleration_m_s2"),
    *("breaking_share", "steel_yield_mpa", "tower_fatigue_mpa"),
)
_WHOLE_DECK = ". To scale the whole deck and not the floater alone, use --method similar"
# Wide enough for any floating turbine that has been built or proposed.
RANGES = {
    "scale": Range(0.2, 5),
    "rating": Range(0.5, 40, "MW"),
    "depth": Range(15, 3000, "m"),
    "site.wave_height_m": Range(0.01, 20, "m"),
    "site.wave_period_s": Range(LEAST_PERIOD, MOST_PERIOD, "s"),
    "site.wind_speed_m_s": Range(1, 40, "m/s"),
    "site.duration_s": Range(5, 1e5, "s"),
    "site.storm.wind_speed_m_s": Range(15, MOST_WIND, "m/s"),
    "site.storm.wave_height_m": Range(1, MOST_HEIGHT, "m"),
    "site.storm.wave_period_s": Range(4, 30, "s"),
    "site.storm.current_m_s": Range(0, MOST_CURRENT, "m/s"),
    "site.storm.duration_s": Range(10, 1e5, "s"),
    "limits.tilt_deg": Range(0.3, 15, "deg"),
    "limits.tension": Range(0.05, 0.9),
    "limits.surge_period_s": Range(10, 300, "s"),
    "limits.heave_period_s": Range(0.5, 6, "s"),
    "limits.pretension": Range(0.02, 0.7),
    "limits.residual_tension": Range(0.01, 0.9),
    "limits.pitch_damping": Range(0.002, 0.4),
    "limits.keel_clearance_m": Range(0.1, 100, "m"),
    "limits.nacelle_acceleration_m_s2": Range(0.5, 10, "m/s²"),
    "limits.severe_nacelle_acceleration_m_s2": Range(0.5, 15, "m/s²"),
    "limits.overspeed": Range(1.02, 1.6),
    "limits.air_gap_m": Range(-15, 15, "m"),
    "limits.column_air_gap_m": Range(-15, 15, "m"),
    "limits.area_ratio": Range(1, 5),
    "limits.greatest_tilt_deg": Range(1, 25, "deg"),
    "limits.least_heave_period_s": Range(8, 40, "s"),
    "limits.least_pitch_period_s": Range(8, 60, "s"),
    "limits.immersion_m": Range(-15, 30, "m"),
    "limits.water_ballast": Range(0, 0.8),
    "limits.tow_out_gm_m": Range(0.1, 50, "m"),
    "limits.quay_draft_m": Range(2, 50, "m"),
    "limits.width_m": Range(20, 250, "m"),
    **{
        f"least_cost.{kind}.{name}": usual
        for kind in ("fixed", "min", "max")
        for name, usual in _SIZES.items()
    },
    "cost.fixed_ballast_eur_t": Range(10, 2e3, "€/t"),
    **{
        f"safety.{key}": Range(1, 3)
        for key in (
            "mean_tension",
            "dynamic_tension",
            "tension_margin",
            "tower_margin",
            "acceleration_margin",
            "air_gap_margin",
            "tower_load",
            "tower_material",
            "hull_load",
            "hull_material",
        )
    },
    "safety.breaking_share": Range(0.3, 0.99),
    "safety.fatigue_life": Range(1, 20),
    "safety.corrosion_mm": Range(0, 25, "mm"),
    "safety.steel_yield_mpa": Range(200, 800, "MPa"),
    "safety.tower_fatigue_mpa": Range(25, 200, "MPa"),
    "mooring_prices.chain_usd_kg": Range(0.5, 20),
    "mooring_prices.polyester_usd_m_mn": Range(3, 200),
    "mooring_prices.wire_usd_m_mn": Range(2, 200),
    "mooring_prices.drag_anchor_usd_kg": Range(0.5, 40),
    "mooring_prices.suction_pile_usd_kg": Range(0.5, 60),
    "ballast.tank.density_kg_m3": Range(700, 12e3, "kg/m³"),
    "ballast.tank.radius_m": Range(0.5, 60, "m"),
    "ballast.tank.bottom_m": Range(-250, 0, "m"),
    "ballast.tank.top_m": Range(-250, 30, "m"),
    "mooring.chain_diameter_mm": Range(20, 250, "mm"),
    "mooring.polyester_diameter_mm": Range(40, 400, "mm"),
    "mooring.polyester_stiffness": Range(15, 45),
    "mooring.tendon_diameter_mm": Range(30, 1000, "mm"),
    "mooring.line_length_m": Range(30, 15e3, "m"),
    "mooring.anchor_radius_m": Range(30, 15e3, "m"),
    "mooring.fairlead_radius_m": Range(3, 120, "m"),
    "mooring.pretension_n": Range(1e5, 1e8, "N"),
    "controller.frequency_rad_s": Range(0.02, 1.5, "rad/s"),
    "controller.damping_ratio": Range(0.2, 5),
    "controller.gains.frequency_rad_s": Range(0.02, 1.5, "rad/s"),
    "controller.gains.damping_ratio": Range(0.2, 5),
    "controller.gains.feedback": Range(0, 3),
    "controller.gains.rise": Range(0, 5),
    "tower.widening": Range(0.7, 2),
    "tower.thickening": Range(0.5, 5),
    "safety.overspeed_margin": Range(0, 0.2),
    "hull.freeboard_m": _SIZES["freeboard_m"],
    **{f"hull.walls.{name}": Range(0.3, 8) for name in WallFactors.model_fields},
    "turbine_scaling.blade_mass_exponent": Range(1, 4),
    "turbine_scaling.nacelle_mass_exponent": Range(1, 4),
    "turbine_scaling.moment_exponent": Range(1, 4),
    _MEMBER + "start_m": Range(-250, 250, "m"),
    _MEMBER + "end_m": Range(-250, 250, "m"),
    _MEMBER + "diameter_m": Range(0.1, 80, "m"),
    _MEMBER + "sides_m": Range(0.1, 120, "m"),
    _MEMBER + "wall_m": Range(0, 1.5, "m"),
    _MEMBER + "drag": Range(0, 5),
    _MEMBER + "keel_drag": Range(0, 50),
    "hull.slim_heave_period_s": Range(10, 50, "s"),
    "hull.slim_tilt_deg": Range(0.5, 15, "deg"),
    "cost.turbine_eur_t": Range(500, 5e4, "€/t"),
    "cost.floater_eur_t": Range(50, 2e4, "€/t"),
    "cost.mooring_eur_t": Range(200, 5e4, "€/t"),
    "cost.eur_per_usd": Range(0.4, 2),
    "cost.grade_premium": Range(1, 3),
    "cost.installation_eur": Range(1e5, 1e8, "€"),
    "cost.design_eur_kw": Range(1, 2e3, "€/kW"),
    "cost.cable_eur_kw": Range(5, 5e3, "€/kW"),
    "cost.operation_eur_kw_year": Range(5, 1e3, "€/kW"),
    "cost.interest": Range(0, 0.25),
    "cost.years": Range(5, 60),
    "cost.capacity_factor": Range(0.1, 0.75),
    "cost.availability": Range(0.5, 1),
}


def stated_values(case: Case) -> dict[str, Any]:
    """Each value that is not the default, by its dotted key. The items of a list are numbered from 0."""

    def flat(value: Any, key: str) -> Iterator[tuple[str, Any]]:
        if isinstance(value, Mapping | tuple):
            for name, inner in value.items() if isinstance(value, Mapping) else enumerate(value):
                yield from flat(inner, dotted(key, name))
        else:
            yield key, value

    return dict(flat(case.model_dump(exclude_defaults=True, exclude={"inputs"}), ""))


def _plain(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e10 else f"{value:.4g}"


def _slip(key: str, value: float, usual: Range) -> str:
    meant = {f"in {name}": value * size for name, size in _SLIPS.get(usual.unit, {}).items()}
    if key.endswith("wave_height_m"):
        meant = {"in centimetres": value / 100}
    if key.endswith("period_s"):
        meant["a frequency in Hz"] = 1 / value
    if key.endswith("duration_s"):
        meant["in hours"] = 3600 * value
    if key.endswith("radius_m"):
        meant = {"a diameter": value / 2, **meant} if key.startswith("turbine") else meant
    if key.endswith("bottom_m"):
        meant = {"a depth": -value}
    if key in ("scale", "controller.damping_ratio"):
        meant["a percentage"] = value / 100
    fitting = (
        f". Is it {name}? Then write {_plain(to)}"
        for name, to in meant.items()
        if usual.low <= to <= usual.high
    )
    return next(fitting, "")


def _can_refuse(key: str, too_low: bool) -> bool:
    """Whether a value can be why no design is found. A limit or a factor that is too lax cannot."""
    if key.startswith(("site.", "cost.", "mooring_prices.")):
        return False
    if key.startswith(("limits.", "safety.")):
        return too_low == (key.split(".")[1] in _CEILINGS)
    return True


def outside(key: str, value: float, usual: Range, for_what: str = "") -> Iterator[Doubt]:
    """A doubt if the value is outside the range. A cost of nothing is a choice, and no slip."""
    if not usual.low <= value <= usual.high and not (value == 0 and key.startswith("cost.")):
        unit = f" {usual.unit}".rstrip()
        low, high = (_plain(float(f"{end:.3g}")) for end in usual[:2])
        message = f"{_plain(value)}{unit} is outside the {low} to {high}{unit} that make sense{for_what}"
        message += _slip(key, value, usual) + (_WHOLE_DECK if key == "scale" else "")
        yield Doubt(key, message, _can_refuse(key, value < usual.low))


def out_of_range(case: Case) -> Iterator[Doubt]:
    for key, value in stated_values(case).items():
        if (usual := RANGES.get(re.sub(r"\.\d+", "", key))) and not isinstance(value, str):
            yield from outside(key, value, usual)
