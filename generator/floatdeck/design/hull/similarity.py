"""What pure similarity would give, to set beside a design (Di Carlo et al. 2024, Tables 6 and 8)."""

from __future__ import annotations

from floatdeck.model.findings import Finding, warning
from floatdeck.physics.analysis import Analysis

_LIGHT_HULL = 0.5  # of its Froude-scaled mass


def froude_figures(source: Analysis, scale: float) -> dict[str, float | None]:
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
