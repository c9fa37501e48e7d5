"""Does it float, upright and at its draft?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.checks.causes import Symptom
from floatdeck.formats.syntax.limits import in_words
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
        f"At the drawn draft the buoyancy is {budget.buoyancy / tonnes:,.0f} t, against a weight of"
        f" {-budget.weight / tonnes:,.0f} t and a pull of {-(budget.mooring + budget.preload) / tonnes:,.0f} t"
        " from the mooring."
    )
    fix = f"Change the ballast by {budget.net / tonnes:+,.0f} t; do not tune PtfmVol0."
    if deck.mooring is None and budget.net > 0:
        fix = f"The deck has no mooring, whose pull the ballast may allow for. If it is to float without, c{fix[1:]}"
    try:
        heave = float(analysis.still.state[2])
    except NoEquilibrium as problem:
        if abs(budget.net) > _IMBALANCE * budget.buoyancy:
            message = f"The floater finds no equilibrium in still water. {forces}"
            yield Symptom.of(error("heave-imbalance", message, origin), fix)
        else:
            message = f"There is no equilibrium: {problem.message}."
            yield Symptom.of(error("no-equilibrium", message, origin), "Check the stability and the mooring.")
        return
    large = abs(heave) > _HEAVE[1] or (abs(budget.net) > _IMBALANCE * budget.buoyancy and not analysis.is_tlp)
    if abs(heave) > _HEAVE[0] or large:
        limit = f"{_HEAVE[1]:g} m, or {_IMBALANCE:.0%} of the buoyancy" if large else f"{_HEAVE[0]:g} m"
        message = (
            f"The floater rests {abs(heave):.2f} m {'above' if heave > 0 else 'below'} its drawn position; the"
            f" limit is {limit}. {forces}"
        )
        yield Symptom.of((error if large else warning)("heave-imbalance", message, origin), fix)
    lean = math.degrees(math.hypot(*analysis.still.state[3:5]))
    if lean > _LEAN and system.free[4]:
        message = (
            f"The floater leans {lean:.1f}° in still air, which is more than {_LEAN:g}°. Shift the ballast; in"
            " a case, set ballast.trim."
        )
        yield warning("static-lean", message, deck.floater.platform.origin("PtfmCMxt"))


def locks(analysis: Analysis) -> Iterator[Finding]:
    platform = analysis.deck.floater.platform
    locked = [key for key in MOTION_SWITCHES if not platform[key]]
    if locked and analysis.deck.floater.hydro and not analysis.deck.simulation["CompSub"]:
        message = (
            f"With {in_words(locked)} at False, the platform is held at its initial position there and has no"
            " natural period. Set all six switches to True to let it float freely."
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
                f"The {where} hold {mass / 1e3:,.0f} t, in addition to a PtfmMass of"
                f" {masses.platform.mass / 1e3:,.0f} t. The figures here count both."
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
                f"{key} has entries of up to {np.abs(hydro.array(key)).max():.3g}, which may stand for ballast,"
                " mooring or a bridle. The figures here count them."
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
        message = f"The total stiffness against tilting is {least:.3g} N m/rad, so the floater capsizes."
        yield Symptom.of(
            error("capsizes", message, origin), "Lower the centre of mass or widen the waterplane."
        )
    elif height <= 0:
        message = (
            f"Without its mooring the floater is unstable, with a metacentric height of {height:.1f} m. Towing"
            " it out needs added buoyancy or ballast."
        )
        yield warning("unstable-for-tow-out", message, origin)


def under_thrust(analysis: Analysis) -> Iterator[Finding]:
    origin = analysis.deck.floater.platform.origin("PtfmCMzt")
    if not analysis.still or analysis.system.mooring is None:
        return
    try:
        tilt = analysis.loaded.pitch_deg
    except NoEquilibrium as problem:
        message = f"At the peak thrust of {analysis.peak.thrust / 1e3:,.0f} kN, {problem.message}."
        yield Symptom.of(error("no-equilibrium", message, origin), "Stiffen the floater or its mooring.")
        return
    if tilt > _TILT:
        yield warning(
            "large-tilt",
            f"The floater tilts {tilt:.1f}° at peak thrust, which is more than {_TILT:g}°. Enlarge it or lower"
            " its centre of mass.",
            origin,
        )


def periods(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    place = deck.mooring.origin("Lines") if deck.mooring else deck.floater.platform.origin("PtfmPIner")
    for name in MOTIONS:
        if name in analysis.modes and analysis.modes[name].unstable:
            yield error(
                "unstable-mode",
                f"The stiffness in {name} is negative, so the equilibrium is not stable. Check the masses,"
                " the mooring and AddCLin.",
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
            f"The yaw period, {yaw:.1f} s, is within {_CLOSE:.0%} of the roll period, {roll:.1f} s, so"
            " thrust can couple the two unstably. Stiffen the mooring in yaw."
        )
        yield warning("yaw-near-roll", message, place)
