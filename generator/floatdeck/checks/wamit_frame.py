"""Does HydroDyn put the WAMIT data where, and facing as, they were solved?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.checks.consequences import Diagnosis
from floatdeck.checks.mends import with_hydro
from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.members import members
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.potential_flow import Solution
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.structure.rigid_body import rotation

_LEAST_TURN = 1.0  # degrees
_LEAST_SHIFT = 0.01  # of the cube root of the displacement
_SAME_HULL = 0.15  # share by which members that describe the hull may miss its displacement
_TILT = 1e-3  # rad, for the members' stiffness by finite differences


def _agreement(solution: Solution, body: int, turn: float) -> float:
    """How well a long wave's force on one body, turned by `turn` (deg), points along the wave: 1 at best."""
    longest = solution.data.frequencies("3")[:1]
    cosines = []
    for heading in np.unique(solution.data.tables["3"].rows[:, 1]).tolist():
        # The force leads the wave by a quarter period, so it is the imaginary part.
        x, y = solution.excitation(longest, heading)[0, 6 * body : 6 * body + 2].imag
        if x or y:
            cosines.append(math.cos(math.atan2(y, x) + math.radians(turn - heading)))
    return float(np.mean(cosines)) if cosines else 0.0


def heading(analysis: Analysis) -> Iterator[Finding]:
    """Only with NBodyMod 2 does WAMIT.f90 turn the data's headings along with their loads."""
    hydro, bodies = analysis.deck.floater.hydro, analysis.hull.bodies
    if hydro is None or bodies is None or hydro["NBodyMod"] == 2 or not hydro["ExctnMod"]:
        return
    together = hydro["NBodyMod"] == 1
    for body, turn in enumerate(hydro["PtfmRefztRot"]):
        if abs(math.remainder(turn, 360)) < _LEAST_TURN:
            continue
        solution, place = (bodies.solutions[0], body) if together else (bodies.solutions[body], 0)
        if _agreement(solution, place, turn) < _agreement(solution, place, 0.0):
            whose = f" for body {body + 1}" if len(bodies.origins) > 1 else ""
            message = (
                f"PtfmRefztRot is {turn:g}°{whose}, but the WAMIT data were solved without that turn. With NBodyMod"
                f" {hydro['NBodyMod']} HydroDyn turns the wave loads and not the headings, so the loads act"
                f" {abs(math.remainder(turn, 360)):g}° off the waves. Set it to 0. To turn a body that was solved"
                " alone, use NBodyMod 2, which turns both."
            )
            yield warning("wamit-turned", message, hydro.origin("PtfmRefztRot"))


def _members_pitch_stiffness(hydro: Inputs, volume: float) -> float | None:
    """C55 over ρg about the still-water origin (m⁴), if the members describe the hull."""
    surfaces = [member_surface(member, np.ones(2)) for member in members(hydro) if member.row["PropPot"]]
    if not surfaces:
        return None
    surface = np.concatenate(surfaces)
    if abs(float(submerged(surface)[0]) / volume - 1) > _SAME_HULL:
        return None
    moments = [float(submerged(surface @ rotation((0, angle, 0)).T)[1]) for angle in (_TILT, -_TILT)]
    return (moments[0] - moments[1]) / (2 * _TILT)


def _doubts(
    analysis: Analysis, hydro: Inputs, solution: Solution, volume: float
) -> Iterator[tuple[str, str]]:
    """Each coordinate of the body's origin that the data do not bear out, and the evidence."""
    stiffness = solution.stiffness / (solution.density * solution.gravity)
    least = _LEAST_SHIFT * volume ** (1 / 3)
    weight = analysis.masses.total.centre
    for n, (key, sign, mode) in enumerate((("PtfmRefxt", -1, 4), ("PtfmRefyt", 1, 3))):
        if abs(stated := hydro[key][0]) > least and stiffness[2, 2] > 0:
            # The waterplane's centre, from the data's own origin, lies near the weight's on a sound hull.
            centre = sign * stiffness[2, mode] / stiffness[2, 2]
            if abs(centre - weight[n]) < abs(centre + stated - weight[n]) / 2:
                yield (
                    key,
                    f"It puts the waterplane's centre {abs(centre + stated - weight[n]):.1f} m off the weight's.",
                )
    if abs(stated := hydro["PtfmRefzt"][0]) > least:
        drawn = _members_pitch_stiffness(hydro, volume)
        about_surface = stiffness[4, 4]
        if drawn is None or abs(about_surface - drawn) < abs(about_surface + volume * stated - drawn):
            effect = f"It {'lowers' if stated < 0 else 'raises'} the metacentre by {abs(stated):g} m."
            evidence = "" if drawn is None else " The members show that the data are about still water."
            yield "PtfmRefzt", effect + evidence


def origin(analysis: Analysis) -> Iterator[Finding]:
    hydro, bodies = analysis.deck.floater.hydro, analysis.hull.bodies
    if hydro is None or bodies is None or len(bodies.origins) > 1 or bodies.volume <= 0:
        return
    doubts = dict(_doubts(analysis, hydro, bodies.solutions[0], bodies.volume))
    mended = with_hydro(analysis.deck, **dict.fromkeys(doubts, (0.0,)))
    for key, evidence in doubts.items():
        message = (
            f"HydroDyn's {key} is {hydro[key][0]:g} m. This point must be the origin of the WAMIT data; it is not"
            f" ElastoDyn's reference point or the centre of mass. {evidence} Set it to 0, unless the data were"
            " solved about that point."
        )
        yield Diagnosis.of(warning("wamit-origin", message, hydro.origin(key)), mended=mended)
