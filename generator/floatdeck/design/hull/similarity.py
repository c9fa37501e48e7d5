"""What pure similarity would give, to set beside a design (Di Carlo et al. 2024, Tables 6 and 8)."""

from __future__ import annotations

from typing import TypedDict

from floatdeck.model.findings import Finding, warning
from floatdeck.physics.analysis import Analysis

_LIGHT_HULL = 0.5  # of its Froude-scaled mass


class FroudeFigures(TypedDict):
    """The figures of the source floater when it is Froude-scaled as a whole, with no new ballast."""

    floater_mass_kg: float
    cog_z_m: float
    displacement_m3: float
    tilt_deg: float | None


def froude_figures(source: Analysis, scale: float) -> FroudeFigures:
    """The source, turbine and all, scaled by Froude's laws."""
    return {
        "floater_mass_kg": source.masses.floater.mass * scale**3,
        "cog_z_m": float(source.masses.total.centre[2]) * scale,
        "displacement_m3": source.hull.volume * scale**3,
        "tilt_deg": source.maybe(lambda: source.loaded.pitch_deg),
    }


def light_hull(source: Analysis, result: Analysis, scale: float) -> list[Finding]:
    """Where steel and ballast are not told apart, de-ballasting may have taken steel too."""
    mass, similar = result.masses.floater.mass, source.masses.floater.mass * scale**3
    message = (
        f"The floater weighs {mass / 1e3:,.0f} t, under half of its Froude-scaled {similar / 1e3:,.0f} t."
        " Check that the bare hull can be this light."
    )
    return [warning("light-hull", message)] if mass < _LIGHT_HULL * similar else []
