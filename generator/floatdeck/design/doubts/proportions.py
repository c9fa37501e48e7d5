"""The numbers of a case against each other, and against the decks that it names."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from floatdeck.checks.loads.site_doubts import HIGHEST, shortest_period
from floatdeck.design.basis import Job
from floatdeck.design.doubts.ranges import Doubt, Range, outside
from floatdeck.design.turbine.rating import Factors, hub_height, rating_of
from floatdeck.model.case import TurbineScaling
from floatdeck.physics.structure.mass import blade_masses, tower_masses

LEAST_CLEARANCE = 10.0  # m from the blade tips to still water; built turbines have 15 m or more
AIR_GAP = 1.5  # m over the highest crest, which is about as high as the significant wave height
_THRUST = (20.0, 150.0)  # N for each m² that the rotor sweeps; reference turbines have 40 to 70
_POWER = (120.0, 800.0)  # W likewise; they have 300 to 400
_MASS = 4.0  # the factor by which a stated mass may differ from the scaled one
_TALLEST = 1.5  # times the hub height that keeps the blades' clearance


class _Rotor(NamedTuple):
    """The new turbine's size, as far as it is known before anything is designed."""

    radius: float
    usual_hub_height: float
    factors: Factors


def _rotor(job: Job) -> _Rotor:
    case, old, stated = job.case, job.turbine.turbine, job.case.loads.source_rating_mw
    old_rating = rating_of(job.turbine, 1e6 * stated if stated and job.same_turbine else None)
    factors = Factors.of(1e6 * case.rating / old_rating if case.rating else 1.0, TurbineScaling())
    radius = case.turbine_scaling.radius_m or old.radius * factors.radius
    return _Rotor(
        radius,
        hub_height(old.hub_height, old.radius, factors) + radius - old.radius * factors.radius,
        factors,
    )


def _loads(job: Job, rotor: _Rotor) -> Iterator[Doubt]:
    loads, old = job.case.loads, job.floater.turbine.radius
    for key, value, radius, (low, high), unit in (
        ("source_thrust_n", loads.source_thrust_n, old, _THRUST, "N"),
        ("thrust_n", loads.thrust_n, rotor.radius, _THRUST, "N"),
        ("source_rating_mw", loads.source_rating_mw, old, (_POWER[0] / 1e6, _POWER[1] / 1e6), "MW"),
    ):
        if value:
            area = math.pi * radius**2
            usual = Range(low * area, high * area, unit)
            yield from outside(f"loads.{key}", value, usual, f" for a rotor of {2 * radius:.0f} m")


def _turbine(job: Job, rotor: _Rotor) -> Iterator[Doubt]:
    case, options, factors = job.case, job.case.turbine_scaling, rotor.factors
    if not case.rating:
        return
    size, number = f" for {case.rating:g} MW", job.turbine.turbine.structure.number
    if options.radius_m:
        high, low = (math.sqrt(1e6 * case.rating / (math.pi * power)) for power in _POWER)
        yield from outside("turbine_scaling.radius_m", options.radius_m, Range(low, high, "m"), size)
    taller = (case.hub_height or rotor.usual_hub_height) / job.turbine.turbine.hub_height
    scaled = {
        "blade_mass_kg": float(blade_masses(job.turbine.turbine, 1)[1].sum()) * factors.blade_mass,
        "hub_mass_kg": number("HubMass") * factors.hub_mass,
        "nacelle_mass_kg": number("NacMass") * factors.nacelle_mass,
        "tower_mass_kg": float(tower_masses(job.turbine)[1].sum()) * factors.tower_section**2 * taller,
    }
    for key, mass in scaled.items():
        if (stated := getattr(options, key)) and mass > 0:
            yield from outside(
                f"turbine_scaling.{key}", stated, Range(mass / _MASS, mass * _MASS, "kg"), size
            )


def _hub(job: Job, rotor: _Rotor) -> Iterator[Doubt]:
    case, site = job.case, job.case.site
    height = case.hub_height or rotor.usual_hub_height
    if height > _TALLEST * rotor.usual_hub_height:
        message = (
            f"{height:g} m is {height / rotor.usual_hub_height:.2g} times the {rotor.usual_hub_height:.0f} m"
            " that this rotor needs, and the tower is lengthened without being made stronger"
        )
        yield Doubt("hub_height", message)
    waves = max(site.wave_height_m or 0.0, site.storm.wave_height_m if site.storm else 0.0)
    # A sea that no hub could clear is doubted itself.
    needed = max(LEAST_CLEARANCE if case.hub_height else 0.0, waves + AIR_GAP if 0 < waves < 30 else 0.0)
    if 0 < (clearance := height - rotor.radius) < needed:
        message = (
            f"a hub at {height:.4g} m leaves the blade tips a clearance of {clearance:.2g} m over still water, so"
            f" waves would strike them; raise it to {math.ceil(rotor.radius + needed)} m or more"
        )
        yield Doubt("hub_height", message, sizes=False)


def _sea(section: str, height: float, period: float, depth: float, by_period: bool) -> Iterator[Doubt]:
    shortest = shortest_period(height)
    if height > HIGHEST * depth:
        message = f"waves of {height:g} m break in {depth:g} m of water, which carries {HIGHEST * depth:.3g} m at most"
        yield Doubt(f"{section}.wave_height_m", message, sizes=False)
    elif 0 < period < shortest:
        message = (
            f"waves of {height:g} m break at a peak period of {period:g} s; a sea that high has {shortest:.1f} s or"
            " more. Check both values"
        )
        yield Doubt(f"{section}.wave_{'period_s' if by_period else 'height_m'}", message, sizes=False)


def _site(job: Job, depth: float) -> Iterator[Doubt]:
    site, sea = job.case.site, job.floater.site.sea
    if sea and (site.wave_height_m or site.wave_period_s):
        height, period = site.wave_height_m or sea["WaveHs"], site.wave_period_s or sea["WaveTp"]
        yield from _sea("site", height, period, depth, bool(site.wave_period_s))
    if storm := site.storm:
        yield from _sea("site.storm", storm.wave_height_m, storm.wave_period_s, depth, True)
        for key in ("wave_height_m", "wind_speed_m_s"):
            if (everyday := getattr(site, key) or 0.0) > getattr(storm, key):
                message = (
                    f"{getattr(storm, key):g} is less than the {everyday:g} of site.{key}; are they swapped?"
                )
                yield Doubt(f"site.storm.{key}", message, sizes=False)


def _floater(job: Job, depth: float) -> Iterator[Doubt]:
    case, mooring = job.case, job.case.mooring
    if case.limits.offset_m:
        usual = Range(min(0.005 * depth, 2.0), depth, "m")
        yield from outside("limits.offset_m", case.limits.offset_m, usual, f" in {depth:g} m of water")
    if (tank := case.ballast.tank) and (whole := job.floater.floater.platform.number("PtfmMass")) > 0:
        usual = Range(whole / 200, whole, "kg")
        yield from outside("ballast.tank.mass_kg", tank.mass_kg, usual, " for the source's PtfmMass")
    if mooring.line_length_m and mooring.anchor_radius_m:
        # The fairleads' place is not known yet, so a line is only doubted if no place could make it fit.
        usual = Range(0.5 * mooring.anchor_radius_m, mooring.anchor_radius_m + depth, "m")
        where = f" for an anchor at {mooring.anchor_radius_m:g} m in {depth:g} m of water"
        yield from outside("mooring.line_length_m", mooring.line_length_m, usual, where)


def out_of_proportion(job: Job) -> Iterator[Doubt]:
    rotor, depth = _rotor(job), job.case.depth or job.floater.site.depth
    yield from _turbine(job, rotor)
    yield from _loads(job, rotor)
    yield from _hub(job, rotor)
    yield from _site(job, depth)
    yield from _floater(job, depth)
