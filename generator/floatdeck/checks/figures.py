"""The figures of a deck, under the keys of `Check`."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from floatdeck.checks.intact_stability import stability_figures
from floatdeck.model.deck import MOTIONS
from floatdeck.model.hull.members import draft, member_keel, members
from floatdeck.model.validate import uncomputable
from floatdeck.model.values import Array, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.matrices import system_matrices
from floatdeck.physics.coupled.rao import raos
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.in_current import in_current
from floatdeck.physics.tower_resonance import rotor_bands

RAO_PERIODS = np.concatenate([np.arange(3.0, 12.0, 0.5), np.arange(12.0, 41.0)])
_MOST_OF_THE_HULL = 0.5  # of the displacement
Figures = dict[str, Any]  # on their way into a `Check`, which gives them their types


def tidy(value: Any, decimals: int = 5) -> Any:
    """Plain values for JSON, without the digits that differ between machines."""
    if isinstance(value, dict):
        return {key: tidy(inner, decimals) for key, inner in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [tidy(inner, decimals) for inner in value]
    if isinstance(value, float):
        return round(rounded(value, 8), decimals) + 0.0 if math.isfinite(value) else None
    return value


def _position(rest: Rest) -> Figures:
    tension = max((found.greatest for found in rest.tensions), default=None)
    return {
        "surge_m": rest.state[0],
        "heave_m": rest.state[2],
        "pitch_deg": rest.pitch_deg,
        "line_tension_n": tension and round(tension, -1),
    }


def _steady(rest: Rest) -> Figures:
    assert rest.wind is not None
    rotor = {
        "rotor_speed_rpm": rest.wind.speed * 30 / math.pi,
        "blade_pitch_deg": math.degrees(rest.wind.pitch),
    }
    return {"wind_m_s": rest.wind.wind, "thrust_n": rest.wind.thrust, **rotor, **_position(rest)}


def _raos(analysis: Analysis) -> Figures:
    motions = np.abs(raos(analysis.system, analysis.stiffness, 2 * np.pi / RAO_PERIODS))
    return {
        "period_s": RAO_PERIODS,
        "surge_m_m": motions[:, 0],
        "heave_m_m": motions[:, 2],
        "pitch_deg_m": np.degrees(motions[:, 4]),
    }


def _draft(analysis: Analysis) -> float | None:
    """No input states the draft. Members show it only if they make up the hull, and reach below its CoG."""
    deck, hydro = analysis.deck, analysis.deck.floater.hydro
    if hydro is None or deck.simulation["CompSub"] or any(uncomputable(deck, "hull")):
        return None
    keel = member_keel(hydro)
    if not keel or keel < -deck.floater.platform.number("PtfmCMzt"):
        return None
    drawn = sum(float(submerged(member_surface(member, np.ones(2)))[0]) for member in members(hydro))
    body = sum(hydro["PtfmVol0"]) if hydro["PotMod"] == 1 else 0.0
    weighed = deck.floater.platform.number("PtfmMass") / deck.site.water_density
    return draft(deck) if drawn >= _MOST_OF_THE_HULL * (body or weighed) else None


def matrices_of(analysis: Analysis, about: Array) -> Figures:
    matrices = system_matrices(analysis.system, about)._asdict()
    return {
        "about_m": about.tolist(),
        "order": list(MOTIONS),
        "units": (
            "SI, with angles in rad. A row is a force (N) or moment (N m), and a column a motion. Masses are in"
            " kg, kg m and kg m^2, and stiffnesses in N/m, N/rad, N m/m and N m/rad."
        ),
        **{name: [[rounded(v, 6) for v in row] for row in m.tolist()] for name, m in matrices.items()},
    }


def figures_of(analysis: Analysis) -> Figures:
    deck, maybe, drifting = analysis.deck, analysis.maybe, in_current(analysis)
    masses, budget, peak = (
        maybe(lambda: analysis.masses),
        maybe(lambda: analysis.budget),
        maybe(lambda: analysis.peak),
    )
    nowhere = dict.fromkeys(("surge_m", "heave_m", "pitch_deg", "line_tension_n"))
    tower, tuning = (
        maybe(lambda: analysis.period("tower")),
        maybe(lambda: analysis.tuning) if deck.rosco else None,
    )
    damping = maybe(lambda: analysis.damping) if deck.rosco else None
    return {
        "openfast_version": deck.provenance.version,
        "water_depth_m": deck.site.depth if deck.floater.hydro else None,
        "hub_height_m": deck.turbine.hub_height,
        "rotor_radius_m": deck.turbine.radius,
        "rated_power_w": deck.rosco.number("VS_RtPwr") if deck.rosco else None,
        "mass_kg": masses and masses.total.mass,
        "cog_m": masses and list(masses.total.centre),
        "masses_kg": {
            part: masses and getattr(masses, part).mass
            for part in ("floater", "platform", "fill", "dampers", "turbine", "tower", "top")
        },
        "displacement_m3": maybe(lambda: analysis.hull.volume),
        "draft_m": maybe(lambda: _draft(analysis)),
        "vertical_forces_n": {
            part: budget and round(getattr(budget, part), -1)
            for part in ("buoyancy", "weight", "mooring", "preload", "net")
        },
        "metacentric_height_m": maybe(lambda: analysis.metacentric_height),
        "equilibrium": maybe(lambda: _position(drifting.still)) or nowhere,
        "rated": {
            "wind_m_s": peak and peak.wind,
            "thrust_n": peak and peak.thrust,
            **(maybe(lambda: _position(drifting.loaded)) or nowhere),
        },
        "periods_s": (
            maybe(lambda: {name: analysis.period(name) for name in MOTIONS}) or dict.fromkeys(MOTIONS)
        ),
        "tower_frequency_hz": tower and 1 / tower,
        "rotor_bands_hz": maybe(lambda: {band.name: [band.low, band.high] for band in rotor_bands(analysis)}),
        "controller": {
            "frequency_rad_s": tuning and tuning[0],
            "damping_ratio": tuning and tuning[1],
            "floating_feedback": bool(deck.rosco.get("Fl_Mode")) if deck.rosco else None,
            **{
                f"least_{m}_damping": min(
                    (r for point in damping or () if (r := getattr(point, m)) is not None), default=None
                )
                for m in ("pitch", "surge")
            },
        },
        "steady_curve": maybe(lambda: [_steady(rest) for rest in drifting.curve]),
        "closed_loop": (
            [{"wind_m_s": p.wind, "pitch_damping": p.pitch, "surge_damping": p.surge} for p in damping]
            if damping
            else None
        ),
        "rao": maybe(lambda: _raos(analysis)),
        "stability": stability_figures(analysis),
    }
