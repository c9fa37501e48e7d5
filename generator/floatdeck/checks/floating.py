"""Does it float, upright and at its draft?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.deck import MOTION_SWITCHES, MOTIONS
from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.hull.members import fill_groups
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium

_HEAVE = (0.1, 1.0)  # m off the drawn draft: a warning, an error
_IMBALANCE = 0.04  # of buoyancy; on a wide waterplane this is an error before the heave is
_LEAN = 2.0  # degrees in still air
_TILT = 10.0  # degrees at peak thrust
_WAVES = (4.0, 16.0)  # s; the periods at which seas have most of their energy
_CLOSE = 0.25  # share by which yaw and roll periods should differ


def balance(analysis: Analysis) -> Iterator[Finding]:
    deck, budget, system = analysis.deck, analysis.budget, analysis.system
    origin, tonnes = deck.floater.platform.origin("PtfmMass"), 1000 * deck.site.gravity
    if not system.free[2]:
        return
    forces = (
        f"buoyancy {budget.buoyancy / tonnes:,.0f} t against weight {-budget.weight / tonnes:,.0f} t"
        f" and mooring {-(budget.mooring + budget.preload) / tonnes:,.0f} t"
    )
    fix = f"Change the ballast by {budget.net / tonnes:+,.0f} t; do not tune PtfmVol0."
    try:
        heave = float(analysis.still.state[2])
    except NoEquilibrium as problem:
        if abs(budget.net) > _IMBALANCE * budget.buoyancy:
            yield error("heave-imbalance", f"In still water there is no rest: {forces}. {fix}", origin)
        else:
            yield error(
                "no-equilibrium",
                f"There is no rest: {problem.message}. Check the stability and the mooring.",
                origin,
            )
        return
    large = abs(heave) > _HEAVE[1] or (abs(budget.net) > _IMBALANCE * budget.buoyancy and not analysis.is_tlp)
    if abs(heave) > _HEAVE[0] or large:
        limit = f"over {_HEAVE[1]:g} m or {_IMBALANCE:.0%} of buoyancy" if large else f"over {_HEAVE[0]:g} m"
        message = (
            f"It rests {abs(heave):.2f} m {'above' if heave > 0 else 'below'} its drawn draft ({limit}):"
            f" {forces}. {fix}"
        )
        yield (error if large else warning)("heave-imbalance", message, origin)
    lean = math.degrees(math.hypot(*analysis.still.state[3:5]))
    if lean > _LEAN and system.free[4]:
        message = (
            f"It leans {lean:.1f}° in still air (over {_LEAN:g}°). Shift the ballast; in a case, set"
            " ballast.trim."
        )
        yield warning("static-lean", message, deck.floater.platform.origin("PtfmCMxt"))


def locks(analysis: Analysis) -> Iterator[Finding]:
    platform = analysis.deck.floater.platform
    locked = [key for key in MOTION_SWITCHES if not platform[key]]
    if locked and analysis.deck.floater.hydro and not analysis.deck.simulation["CompSub"]:
        message = (
            f"{', '.join(locked)}: locked at the initial values, so these motions have no period. Set them"
            " True to float freely."
        )
        yield note("platform-locked", message, platform.origin(locked[0]))


def ballast_elsewhere(analysis: Analysis) -> Iterator[Finding]:
    """Mass and stiffness that ElastoDyn's summary does not show."""
    deck, masses, hydro = analysis.deck, analysis.masses, analysis.deck.floater.hydro
    if hydro is None:
        return
    for mass, where, origin in (
        (masses.fill.mass, "filled members", hydro.origin("FillGroups")),
        (masses.dampers.mass, "structural controllers", None),
    ):
        if mass:
            message = (
                f"{mass / 1e3:,.0f} t sit in {where}, beside a PtfmMass of {masses.platform.mass / 1e3:,.0f}"
                " t. The figures here count both."
            )
            yield note(
                "mass-outside-elastodyn", message, origin or deck.floater.dampers[0].origin("StC_DOF_MODE")
            )
    for key in ("AddF0", "AddCLin"):
        if not hydro.array(key).any():
            continue
        if hydro["PotMod"] != 1:
            yield warning(
                "added-load-ignored",
                f"{key} is not zero, but acts only when PotMod is 1. Model that load another way.",
                hydro.origin(key),
            )
        else:
            message = (
                f"{key} is not zero (up to {np.abs(hydro.array(key)).max():.3g}); it may stand for ballast,"
                " mooring or a bridle. It is counted."
            )
            yield note("added-load", message, hydro.origin(key))
    righting = -deck.site.gravity * sum(
        group.height_moment() for group in fill_groups(hydro, deck.site.water_density)
    )
    if righting and hydro["PotMod"] == 1 and abs(hydro["AddCLin"][4][4] / righting - 1) < 0.1:
        message = (
            f"AddCLin's pitch stiffness, {hydro['AddCLin'][4][4]:.4g} N m/rad, is within 10 % of the fill's"
            f" righting moment, {righting:.4g}, which HydroDyn adds itself. If it stands for the ballast, set"
            " it to 0."
        )
        yield warning("ballast-counted-twice", message, hydro.origin("AddCLin"))


def stability(analysis: Analysis) -> Iterator[Finding]:
    platform, system = analysis.deck.floater.platform, analysis.system
    origin, height = platform.origin("PtfmCMzt"), analysis.metacentric_height
    stiffness = system.stiffness(system.undisplaced())
    least = min((stiffness[n, n] for n in (3, 4) if system.free[n]), default=1.0)
    if least <= 0:
        message = (
            f"The total stiffness against tilting is {least:.3g} N m/rad, and must be above 0. Lower the"
            " centre of mass or widen the waterplane."
        )
        yield error("capsizes", message, origin)
    elif height <= 0:
        message = (
            f"Without its mooring it is unstable: the metacentric height is {height:.1f} m (under 0). Towing"
            " out needs added buoyancy or ballast."
        )
        yield warning("unstable-for-tow-out", message, origin)


def under_thrust(analysis: Analysis) -> Iterator[Finding]:
    origin = analysis.deck.floater.platform.origin("PtfmCMzt")
    if not analysis.still or analysis.system.mooring is None:
        return
    try:
        tilt = analysis.loaded.pitch_deg
    except NoEquilibrium as problem:
        yield error(
            "no-equilibrium",
            f"At {analysis.peak.thrust / 1e3:,.0f} kN of thrust {problem.message}. Stiffen the floater or its"
            " mooring.",
            origin,
        )
        return
    if tilt > _TILT:
        yield warning(
            "large-tilt",
            f"It tilts {tilt:.1f}° at peak thrust (over {_TILT:g}°). Enlarge the floater or lower its centre"
            " of mass.",
            origin,
        )


def periods(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    place = deck.mooring.origin("Lines") if deck.mooring else deck.floater.platform.origin("PtfmPIner")
    for name in MOTIONS:
        if name in analysis.modes and analysis.modes[name].unstable:
            yield error(
                "unstable-mode",
                f"The stiffness in {name} is negative, so the rest is not stable. Check masses, mooring and"
                " AddCLin.",
                place,
            )
    pitch, roll, yaw = (analysis.period(name) for name in ("pitch", "roll", "yaw"))
    if analysis.is_tlp and pitch and _WAVES[0] <= pitch <= _WAVES[1]:
        message = (
            f"The pitch period, {pitch:.1f} s with the tower's bending, lies among the waves ({_WAVES[0]:g}"
            f" to {_WAVES[1]:g} s). A stiffer tower shortens it more than stiffer tendons do."
        )
        yield warning("pitch-in-waves", message, place)
    if roll and yaw and not analysis.is_tlp and abs(yaw / roll - 1) < _CLOSE:
        message = (
            f"The yaw period, {yaw:.1f} s, is within {_CLOSE:.0%} of roll's, {roll:.1f} s; thrust can then"
            " couple them unstably. Stiffen yaw."
        )
        yield warning("yaw-near-roll", message, place)
