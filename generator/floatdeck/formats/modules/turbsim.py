"""TurbSim's input for a field of IEC Kaimal turbulence that holds a floating rotor."""

from __future__ import annotations

import math

from floatdeck.formats.syntax.layout import environment
from floatdeck.formats.syntax.render import one_line
from floatdeck.model.deck import Turbine
from floatdeck.model.metocean import Condition
from floatdeck.model.values import rounded

INPUT_FILE, FIELD_FILE = "wind.inp", "wind.bts"
_POINTS_ACROSS_ROTOR = 15
_MOST_COLUMNS = 41  # TurbSim's time goes as the cube of the points
_STEP = 0.1  # s


def turbsim_text(
    turbine: Turbine, condition: Condition, duration: float, room: float, seed: int, across: float = 0.0
) -> str:
    """The input for a field that repeats after `duration` (s), and reaches `room` (m) beyond the blade tips.

    `across` (m) widens the field further, and no more than that.
    """
    hub, reach = round(turbine.hub_height, 2), math.ceil(turbine.radius + room)
    half_width = reach + math.ceil(across)
    spacing = 2 * turbine.radius / (_POINTS_ACROSS_ROTOR - 1)
    # InflowWind stops at a tower node below the grid, unless TurbSim had a row's room to write wind there.
    bottom = round(max(hub - reach, min(spacing, (hub - turbine.radius) / 2)), 2)
    height = round(2 * (hub - bottom), 2)
    return (
        environment()
        .get_template("TurbSim.j2")
        .render(
            title=one_line(f"Wind for {condition.name}"),
            seed=seed,
            rows=2 * math.ceil(height / 2 / min(spacing, 0.99 * bottom)) + 1,
            columns=min(2 * math.ceil(half_width / spacing) + 1, _MOST_COLUMNS),
            step=_STEP,
            duration=duration,
            hub_height=hub,
            height=height,
            width=2 * half_width,
            percent=rounded(100 * condition.turbulence),
            speed=condition.wind_speed_m_s,
            shear=condition.shear_exponent,
        )
    )
