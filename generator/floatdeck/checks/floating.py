"""Does it float, upright and at its draft?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.checks.causes import beyond_ballast
from floatdeck.checks.consequences import Diagnosis
from floatdeck.checks.mends import with_hydro, with_platform
from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.deck import MOTION_SWITCHES, MOTIONS
from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.hull.members import fill_groups
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium, Rest

_HEAVE = (0.1, 1.0)  # m off the drawn draft: a warning, an error
_IMBALANCE = 0.04  # of buoyancy; on a wide waterplane this is an error before the heave is
_BALLAST_REACH = 0.5  # of the greater of weight and buoyancy; a wider gap is a slip in one of them
_LEAN = 2.0  # degrees in still air
_TILT = 10.0  # degrees at peak thrust
_WAVES = (4.0, 16.0)  # s; the periods at which seas have most of their energy
_CLOSE = 0.25  # share by which yaw and roll periods should differ


def _unbalanced(analysis: Analysis, found: Finding) -> Diagnosis:
    """The finding with a change of ballast for its remedy, where ballast can be one."""
    deck, budget = analysis.deck, analysis.budget
    change = budget.net / deck.site.gravity
    if beyond_ballast(analysis) or -budget.mooring > -budget.weight > 0 > budget.net:
        advice = "No ballast can balance that. Check the lines' lengths and EA, AddF0 and the hull's volume."
        return Diagnosis.of(found, advice)
    if abs(budget.net) > _BALLAST_REACH * max(budget.buoyancy, -budget.weight) and deck.mooring:
        advice = (
            "They are too far apart for ballast alone. Check the hull's mass and volume for a lost digit."
        )
        return Diagnosis.of(found, advice)
    advice = f"Change the ballast by {change / 1000:+,.0f} t; do not tune PtfmVol0."
    if deck.mooring is None and budget.net > 0:
        advice = (
            "The deck has no mooring, whose pull the ballast may allow for. If it is to float without,"
            f" c{advice[1:]}"
        )
    mass = deck.floater.platform.number("PtfmMass") + change
    if mass <= 0:
        return Diagnosis.of(found, f"{advice} That is more than PtfmMass, so lower FillFSLoc.")
    return Diagnosis.of(found, advice, with_platform(deck, PtfmMass=mass))


def _lean_advice(analysis: Analysis) -> str:
    """A moment that HydroDyn's inputs give is named before the ballast."""
    hydro, bodies = analysis.deck.floater.hydro, analysis.hull.bodies
    ballast = "Shift the ballast; in a case, set ballast.trim."
    if hydro is None or bodies is None or len(bodies.origins) > 1:
        return ballast
    upright = {"PtfmCOBxt": (0.0,), "PtfmCOByt": (0.0,), "AddF0": (0 * hydro.array("AddF0")).tolist()}
    for key in (key for key in upright if hydro.array(key).any()):
        other = analysis.of(with_hydro(analysis.deck, **{key: upright[key]}))
        if (rest := other.maybe(lambda other=other: other.still)) and _lean(rest) <= _LEAN:  # type: ignore[misc]
            return (
                f"With HydroDyn's {key} at 0 it leans {_lean(rest):.1f}°, so check that before the ballast."
            )
    return ballast


def _lean(rest: Rest) -> float:
    return math.degrees(math.hypot(*rest.state[3:5]))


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
    try:
        heave = float(analysis.still.state[2])
    except NoEquilibrium as problem:
        if abs(budget.net) > _IMBALANCE * budget.buoyancy:
            message = f"The floater finds no equilibrium in still water. {forces}"
            yield _unbalanced(analysis, error("heave-imbalance", message, origin))
        else:
            message = f"There is no equilibrium: {problem.message}."
            yield Diagnosis.of(
                error("no-equilibrium", message, origin), "Check the stability and the mooring."
            )
        return
    large = abs(heave) > _HEAVE[1] or (abs(budget.net) > _IMBALANCE * budget.buoyancy and not analysis.is_tlp)
    if abs(heave) > _HEAVE[0] or large:
        limit = f"{_HEAVE[1]:g} m, or {_IMBALANCE:.0%} of the buoyancy" if large else f"{_HEAVE[0]:g} m"
        message = (
            f"The floater rests {abs(heave):.2f} m {'above' if heave > 0 else 'below'} its drawn position; the"
            f" limit is {limit}. {forces}"
        )
        yield _unbalanced(analysis, (error if large else warning)("heave-imbalance", message, origin))
    if (lean := _lean(analysis.still)) > _LEAN and system.free[4]:
        message = f"The floater leans {lean:.1f}° in still air, which is more than {_LEAN:g}°."
        found = warning("static-lean", message, deck.floater.platform.origin("PtfmCMxt"))
        yield Diagnosis.of(found, _lean_advice(analysis))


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
        springs = hydro.array("AddCLin")
        springs[3, 3] = springs[4, 4] = 0.0
        found = warning("ballast-counted-twice", message, hydro.origin("AddCLin"))
        yield Diagnosis.of(found, mended=with_hydro(deck, AddCLin=springs.tolist()))


def stability(analysis: Analysis) -> Iterator[Finding]:
    platform, system = analysis.deck.floater.platform, analysis.system
    origin, height = platform.origin("PtfmCMzt"), analysis.metacentric_height
    stiffness = system.stiffness(system.undisplaced())
    least = min((stiffness[n, n] for n in (3, 4) if system.free[n]), default=1.0)
    if least <= 0:
        message = f"The total stiffness against tilting is {least:.3g} N m/rad, so the floater capsizes."
        hydro = analysis.deck.floater.hydro
        spring = min(hydro["AddCLin"][n][n] for n in (3, 4)) if hydro and hydro["PotMod"] == 1 else 0.0
        if hydro and spring < least:
            advice = (
                f"AddCLin adds {spring:.3g} N m/rad, and without that it stands. Check that entry's sign."
            )
            yield Diagnosis.of(error("capsizes", message, hydro.origin("AddCLin")), advice)
        else:
            advice = "Lower the centre of mass or widen the waterplane."
            yield Diagnosis.of(error("capsizes", message, origin), advice)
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
        yield Diagnosis.of(error("no-equilibrium", message, origin), "Stiffen the floater or its mooring.")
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
