"""Could a hull of this size have these WAMIT data, and if not, which slip explains them?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.hull.members import members
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.potential_flow import Solution
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.hydro.waves import components, jonswap

# The greatest of a hull's added masses in translation, over its displaced mass. A spar has 1 and a barge 3 to 6.
_ADDED = (0.1, 30.0)
_SIDEWAYS = 3.5  # the lesser of surge's and sway's stays under this
_DAMPING = 10.0  # the greatest damping over frequency, as a multiple of the greatest added mass
_WATERPLANE = 30.0  # over the displacement to the power 2/3; a barge has 5
_LONG_WAVES = 0.45  # rad/s, for a hull of 15,000 m³
_LOAD = 8.0  # factor within which a long wave's load agrees with the water's acceleration, at any depth
_SPREAD = 10.0  # factor by which real hulls differ from the usual one
_GAP, _GAP_SHARE = 0.25, 0.25  # rad/s between two periods; share of the sea's energy in such gaps
_IMPLAUSIBLE = "implausible-hydrodynamics"


def _slip(ratio: float, power: int, solution: Solution, dimensional: dict[str, float]) -> str:
    """The likeliest reason why values that go as length to `power` are about `ratio` times too large."""
    length = solution.length
    if length != 1 and 1 / _SPREAD < ratio / length**power < _SPREAD:
        return f"WAMITULEN is {length:g}, and the files seem to be made with 1: set it to 1."
    for how, factor in dimensional.items():
        if 1 / _SPREAD < ratio / factor < _SPREAD:
            return f"The values seem to be dimensional, and WAMIT's are not: divide {how}."
    return (
        f"The values go as WAMITULEN to the power {power}, so about {length / ratio ** (1 / power):.2g} in place"
        f" of {length:g} would explain it. Set it to the length that the panel code used, and check PtfmVol0."
    )


def _radiation(solution: Solution, volume: float) -> Iterator[Finding]:
    frequencies, added, damping = solution.radiation
    origin, density = solution.data.tables["1"].origin(), solution.density
    slow, fast = (np.diag(added[end])[:3] / (density * volume) for end in (0, -1))
    greatest = float(np.abs(slow).max())
    if greatest and (not _ADDED[0] < greatest < _ADDED[1] or slow[:2].min() > _SIDEWAYS):
        how = {"added mass by the water's density, and damping by density times frequency": density}
        message = (
            f"The added mass in surge and heave is {slow[0]:.3g} and {slow[2]:.3g} times the displaced mass,"
            f" where hulls have about 0.1 to 6. {_slip(greatest, 3, solution, how)}"
        )
        yield error(_IMPLAUSIBLE, message, origin)
        return
    if fast.min() < -0.01:
        message = (
            "The added mass at infinite frequency is negative, which no hull's is, and OpenFAST applies it to"
            " the acceleration. Check the panels' normals, and that period 0 stands for infinite frequency."
        )
        yield error(_IMPLAUSIBLE, message, origin)
    finite = (frequencies > 0) & (frequencies < 1e6)
    if not finite.any() or not greatest:
        return
    own = np.einsum("wii->wi", damping[finite])[:, :3] / (frequencies[finite, None] * density * volume)
    if (ratio := float(np.quantile(own.max(axis=1), 0.9)) / greatest) > _DAMPING:
        message = (
            f"The radiation damping over frequency is {ratio:.3g} times the added mass, where hulls have under"
            " 1. It seems to be dimensional, and WAMIT's is not: divide it by density times frequency."
        )
        yield error(_IMPLAUSIBLE, message, origin)
    elif own.min() < -0.01 * greatest and own.sum() < 0:
        message = (
            "The radiation damping is negative at most frequencies, so it feeds energy to the hull. The solver"
            " seems to use the other sign of time: change the sign of the damping."
        )
        yield error(_IMPLAUSIBLE, message, origin)


def _members_waterplane(hydro: Inputs, volume: float) -> float | None:
    """The waterplane of the members (m²), if they displace what the WAMIT body does and so describe it."""
    surfaces = [member_surface(member, np.ones(2)) for member in members(hydro) if member.row["PropPot"]]
    if not surfaces:
        return None
    own, raised = (float(submerged(np.concatenate(surfaces) + np.array([0, 0, z]))[0]) for z in (0.0, 0.01))
    return (own - raised) / 0.01 if abs(own / volume - 1) < 0.15 and own > raised else None


def _stiffness(solution: Solution, volume: float, drawn: float | None) -> Iterator[Finding]:
    weight = solution.density * solution.gravity
    area, origin = float(solution.stiffness[2, 2]) / weight, solution.data.tables["hst"].origin()
    usual = drawn or 0.5 * volume ** (2 / 3)
    if area < -1e-3 * usual:
        message = "C33 is negative, so the waterplane's area would be. Check the panels' normals."
        yield error(_IMPLAUSIBLE, message, origin)
    elif area > _WATERPLANE * volume ** (2 / 3) or (drawn and area > 0 and not 1 / 3 < area / drawn < 3):
        message = (
            f"C33 stands for a waterplane of {area:,.5g} m², on a hull that displaces {volume:,.0f} m³"
            + (f" and whose members have {drawn:,.0f} m². " if drawn else ". ")
            + _slip(area / usual, 2, solution, {"the stiffness by density times gravity": weight})
        )
        yield error(_IMPLAUSIBLE, message, origin)


def _long_waves(solution: Solution, volume: float, depth: float, sound: bool) -> Iterator[Finding]:
    """A long wave pushes a hull as it would the water in its place: X1 = i g k (ρV + A11), a quarter period early."""
    table, omega = solution.data.tables["3"], solution.data.frequencies("3")
    omega = omega[omega < _LONG_WAVES * (15_000 / volume) ** (1 / 6)]
    headings = np.unique(table.rows[:, 1])
    heading = float(headings[np.abs(np.cos(np.radians(headings))).argmax()])
    along = math.cos(math.radians(heading))
    if not len(omega) or abs(along) < 0.5:
        return
    loads, gravity = solution.excitation(omega, heading), solution.gravity
    surge = loads[:, 0] / along
    if not surge.any():
        return
    early = float(np.median(np.sin(np.angle(surge))))
    if early < -0.5:
        # The force leads the wave by a little under a quarter period. Mirroring in time keeps that remainder's
        # sign, and turning the wave about changes it.
        phase = float(np.degrees(np.angle(surge[-1])))
        grade, slip = (
            error,
            "The heave force is reversed too: change the sign of every real and imaginary part.",
        )
        if loads[0, 2].real >= 0 and phase < -91:
            grade, slip = (
                warning,
                (
                    "The headings seem to name where the waves come from, so the hull feels them from the other"
                    " side: add 180° to each."
                ),
            )
        elif loads[0, 2].real >= 0:
            slip = (
                "The solver seems to use the other sign of time, as Nemoh and Capytaine do: change the sign of"
                " every phase and imaginary part."
            )
        message = (
            f"In long waves the phase of the surge force is reversed: it is {phase:.0f}°, and in WAMIT's"
            f" convention it is near +90°. {slip}"
        )
        yield grade("excitation-phase", message, table.origin())
    elif early < 0.5 and abs(surge[0].real) > 3 * abs(surge[0].imag):
        message = (
            f"In long waves the surge force has a phase of {np.degrees(np.angle(surge[0])):.0f}°, and in WAMIT's"
            " convention it is +90°. OpenFAST uses only the last two columns; were they computed from a phase"
            " in the wrong unit, or swapped?"
        )
        yield error("excitation-phase", message, table.origin())
    mass = solution.density * volume + solution.added_mass(omega)[:, 0, 0]
    number = np.maximum(omega**2 / gravity, omega / math.sqrt(gravity * depth))
    ratio = float(np.median(np.abs(surge) / (gravity * number * np.abs(mass))))
    if sound and ratio > 0 and not 1 / _LOAD < ratio < _LOAD:
        how = {"the loads by density times gravity": solution.density * gravity}
        message = (
            f"In long waves the surge force is {ratio:.3g} times what the water's acceleration gives on the"
            f" displaced and added mass, and the two should agree. {_slip(ratio, 2, solution, how)}"
        )
        yield error(_IMPLAUSIBLE, message, table.origin())


def sizes(analysis: Analysis) -> Iterator[Finding]:
    hydro, bodies = analysis.deck.floater.hydro, analysis.hull.bodies
    if hydro is None or bodies is None:
        return
    # Of bodies that were solved together, the first stands for all: a slip is the whole file's.
    for solution, volume in zip(bodies.solutions, hydro["PtfmVol0"], strict=False):
        if volume <= 0:
            continue
        alone = len(bodies.origins) == 1
        found = list(_radiation(solution, volume))
        sound = not found
        found += _stiffness(solution, volume, _members_waterplane(hydro, volume) if alone else None)
        yield from found
        if hydro["ExctnMod"] == 1 and not any(hydro["PtfmRefztRot"]) and (alone or hydro["NBodyMod"] == 2):
            yield from _long_waves(solution, volume, analysis.deck.site.depth, sound)


def resolution(analysis: Analysis) -> Iterator[Finding]:
    """OpenFAST draws straight lines between the periods that it is given."""
    hydro, sea = analysis.deck.floater.hydro, analysis.deck.site.sea
    if hydro is None or sea is None or not (hydro["ExctnMod"] == 1 or hydro["RdtnMod"] == 1):
        return
    omega, variances = components(sea, 400)
    whose = "the sea's"
    if not len(omega):
        omega, whose = np.linspace(0.3, 2.0, 200), "a usual sea's"
        variances = jonswap(omega, 4.0, 9.0, 2.0)
    for data in analysis.deck.floater.potential_flow:
        known = data.frequencies("1")
        # A small hull's coefficients vary more slowly with frequency.
        widest = _GAP * max(1.0, 15_000 / max(sum(hydro["PtfmVol0"]), 1e-3)) ** (1 / 6)
        gaps = [
            (float(variances[(omega > known[n] * 1.02) & (omega < known[n + 1] / 1.02)].sum()), n)
            for n in np.flatnonzero(np.diff(known) > widest)
        ]
        if (share := sum(part for part, _ in gaps) / variances.sum()) > _GAP_SHARE:
            longer, shorter = 2 * np.pi / known[max(gaps)[1] :][:2]
            message = (
                f"The data have no period between {shorter:.3g} and {longer:.3g} s, and {share:.0%} of {whose}"
                " energy lies in such gaps. OpenFAST interpolates linearly across them, so the loads and the"
                " damping there are wrong. Solve the hull every 0.05 rad/s."
            )
            yield warning("too-few-periods", message, data.tables["1"].origin())
