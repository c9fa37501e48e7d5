"""Every limit of a design for a site, with the share of it that is used."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from floatdeck.design.basis import Basis
from floatdeck.design.for_site.demands import Demands, Worst
from floatdeck.errors import DesignError, Unmodelled
from floatdeck.model.hull.parts import Part
from floatdeck.physics.hydro.stability import intact_stability
from floatdeck.physics.tower_resonance import BAND_MARGIN, rotor_bands

STEADY = "peak steady thrust"


@dataclass(frozen=True)
class Limit:
    """A row of `limits` in summary.json. `key` is the case's key that relaxes it."""

    name: str
    unit: str
    value: float
    limit: float
    share: float
    condition: str
    key: str

    @property
    def breach(self) -> str:
        """The limit and its value, as a clause."""
        unit = f" {self.unit}" if self.unit else ""
        return f"{self.name} is {self.value:.4g}{unit} in {self.condition}, against a limit of {self.limit:.4g}{unit}"


def refusal(missed: Sequence[Limit], why: str, hull_was_searched: bool) -> DesignError:
    """The error that names every limit that binds, the worst first."""
    worst, *others = sorted(missed, key=lambda limit: -limit.share)
    keys = ", ".join(dict.fromkeys(limit.key for limit in (worst, *others)))
    also = "".join(f"; {limit.breach}" for limit in others)
    instead = (
        "widen the bounds under least_cost" if hull_was_searched else "choose another scale, floater or site"
    )
    return DesignError(f"{worst.breach}{why}{also}. Relax {keys}, or {instead}", key=worst.key)


def at_most(name: str, unit: str, worst: Worst, limit: float, key: str, factor: float = 1.0) -> Limit:
    """`factor` brings value and limit to the unit."""
    return Limit(name, unit, factor * worst.value, factor * limit, worst.value / limit, worst.condition, key)


def at_least(name: str, unit: str, worst: Worst, limit: float, key: str, factor: float = 1.0) -> Limit:
    """A value of nothing or less uses its limit a hundred times over."""
    share = limit / max(worst.value, limit / 100)
    return Limit(name, unit, factor * worst.value, factor * limit, share, worst.condition, key)


def line_limits(demands: Demands, life: float, name: str, breaking_load: float | None) -> Iterator[Limit]:
    """Strength and fatigue of one line type. `breaking_load` is that which corrosion leaves (N)."""
    safety = demands.safety
    if breaking_load:
        allowed, tension = safety.breaking_share * breaking_load, demands.worst[f"tension {name}"]
        yield at_most(f"factored tension in {name}", "kN", tension, allowed, "safety.dynamic_tension", 1e-3)
    if used := demands.worst.get(f"damage {name}"):
        needed = life * safety.fatigue_life
        lasts = Worst(needed / max(used.value, 1e-9), used.condition)
        yield at_least(f"fatigue life of {name}", "years", lasts, needed, "safety.fatigue_life")


def _tower_frequency(demands: Demands) -> Iterator[Limit]:
    analysis = demands.analysis
    if period := analysis.period("tower"):
        frequency, key = Worst(1 / period, "still water"), "hub_height"
        for band in analysis.maybe(lambda: rotor_bands(analysis)) or ():
            if frequency.value < (1 - BAND_MARGIN) * band.low:
                yield at_most(
                    f"tower frequency, under {band.name}", "Hz", frequency, (1 - BAND_MARGIN) * band.low, key
                )
            else:
                yield at_least(
                    f"tower frequency, over {band.name}", "Hz", frequency, (1 + BAND_MARGIN) * band.high, key
                )


def floater_limits(basis: Basis, demands: Demands, parts: list[Part] | None) -> Iterator[Limit]:
    """Those of hull, tower frequency and turbine. One that cannot be known for this deck is left out."""
    limits, analysis, worst = basis.case.limits, demands.analysis, demands.worst
    if tilt := basis.case.tilt_limit:
        yield at_most("tilt", "deg", Worst(analysis.loaded.pitch_deg, STEADY), tilt, "limits.tilt_deg")
    yield from _tower_frequency(demands)
    if found := worst.get("nacelle acceleration"):
        key = "limits.nacelle_acceleration_m_s2"
        yield at_most("nacelle acceleration", "m/s²", found, limits.nacelle_acceleration_m_s2, key)
    if found := worst.get("overspeed"):
        yield at_most("rotor speed over rated", "%", found, limits.overspeed, "limits.overspeed", 100)
    if damping := analysis.maybe(lambda: analysis.damping if not analysis.is_tlp else None):
        least = min(damping, key=lambda point: point.pitch or 0.0)
        found = Worst(least.pitch or 0.0, f"{least.wind:.3g} m/s")
        yield at_least(
            "damping of platform pitch", "%", found, limits.pitch_damping, "limits.pitch_damping", 100
        )
    if found := worst.get("wetting"):
        gap, wanted = -found.value, limits.air_gap_m
        share = 1 + (wanted - gap) / float(demands.edges[:, 2].min())  # of the freeboard
        yield Limit("air gap", "m", gap, wanted, share, found.condition, "limits.air_gap_m")
    try:
        stability = intact_stability(analysis, parts=parts)
    except Unmodelled:
        return
    found = Worst(stability.area_ratio, f"{STEADY} toward {math.degrees(stability.heading):.0f}°")
    yield at_least(
        "righting over heeling area",
        "",
        found,
        limits.area_ratio or stability.required_ratio,
        "limits.area_ratio",
    )
