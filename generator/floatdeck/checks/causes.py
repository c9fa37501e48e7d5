"""The usual reasons why a deck does not float or rest where it should, and what follows from which."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.findings import Finding, Origin, error, warning
from floatdeck.model.mooring.moordyn import first
from floatdeck.model.values import Inputs, Row, Table
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Line, Mooring

_OFF_BALANCE = 0.005  # of buoyancy; under this, no cause is looked for
_EXPLAINED = 0.15  # of the imbalance, that may be left once the cause is taken away
_SPECIFIC_STIFFNESS = (5e4, 2e9)  # EA over mass a metre (m²/s²); nylon has 1e6, chain 4e6 and aramid 5e7
_ALIKE, _APART = 0.02, 0.05  # shares by which fellows agree, and by which the odd one differs
_UNITS = (
    ("MassDen", 1 / 9.80665, "a weight in N/m, where a mass in kg/m is due"),
    ("MassDen", 1e3, "in t/m, where kg/m are due"),
    ("Diam", 1e-3, "in mm, where metres are due"),
    ("Diam", 1e-2, "in cm, where metres are due"),
    ("EA", 1e3, "in kN, where newtons are due"),
    ("EA", 1e6, "in MN, where newtons are due"),
)
_AT_REST = {
    *("heave-imbalance", "no-equilibrium", "capsizes", "unstable-mode", "static-lean", "large-tilt"),
    *("unstable-for-tow-out", "slack-tendon", "anchor-uplift"),
}
_IN_MOTION = {
    *("negative-damping", "negative-surge-damping", "yaw-near-roll", "pitch-in-waves", "tower-resonance"),
    "wave-grid-too-small",
    "small-righting-area",
}
# Each code, and the findings that it makes void.
_FOLLOWERS = {
    **dict.fromkeys(
        (
            *("buoyancy-counted-twice", "buoyancy-missing", "mass-counted-twice", "odd-line"),
            *("anchor-off-seabed", "impossible-inertia", "added-load-ignored", "aground"),
        ),
        _AT_REST | _IN_MOTION,
    ),
    **dict.fromkeys(("wrong-unit", "line-too-soft"), _AT_REST | _IN_MOTION | {"overstretched-line"}),
    "implausible-hydrodynamics": {
        *(_AT_REST - {"heave-imbalance"}),
        *_IN_MOTION,
        *("hst-holds-weight", "displacement-mismatch", "negative-hydrostatic-stiffness"),
    },
    **dict.fromkeys(("hst-holds-weight", "ballast-counted-twice"), _IN_MOTION),
    "heave-imbalance": _IN_MOTION | {"large-tilt", "static-lean", "slack-tendon"},
    "capsizes": _IN_MOTION | {"no-equilibrium", "unstable-mode", "large-tilt", "static-lean"},
    "controller-mismatch": {"negative-damping", "negative-surge-damping", "start-off-working-point"},
    "mode-shape-sum": {"tower-resonance", "time-step-too-long"},
}
_ONLY_AS_ERRORS = ("heave-imbalance", "controller-mismatch", "anchor-off-seabed")


@dataclass(frozen=True)
class Symptom(Finding):
    """A finding whose advice holds only if no other finding explains it."""

    advice: str = ""

    @classmethod
    def of(cls, finding: Finding, advice: str) -> Symptom:
        return cls(finding.severity, finding.code, finding.message, finding.file, finding.line, advice)


def explained(findings: Sequence[Finding]) -> list[Finding]:
    """The findings, each symptom with its cause or else its advice, and less those that merely follow."""
    causes = [
        found
        for found in findings
        if found.code in _FOLLOWERS and (found.severity == "error" or found.code not in _ONLY_AS_ERRORS)
    ]
    kept = []
    for found in findings:
        own = [one for one in causes if found.code in _FOLLOWERS[one.code]]
        if isinstance(found, Symptom):
            after = f"This follows from the finding {own[0].code}; mend that first." if own else found.advice
            if not own or found.severity == "error":
                kept.append(
                    Finding(found.severity, found.code, f"{found.message} {after}", found.file, found.line)
                )
        elif not own:
            kept.append(found)
        elif found.severity == "error" and all(one.severity != "error" for one in own):
            kept.append(
                replace(found, message=f"{found.message} It may follow from the finding {own[0].code}.")
            )
    return kept


def _explains(excess: float, net: float) -> bool:
    return abs(net - excess) < _EXPLAINED * abs(net)


def _off_balance(analysis: Analysis) -> bool:
    budget = analysis.budget
    size = max(budget.buoyancy, -budget.weight)
    return bool(analysis.system.free[2] and abs(budget.net) > _OFF_BALANCE * size)


def _buoyancy(analysis: Analysis, hydro: Inputs) -> Iterator[Finding]:
    hull, net, site = analysis.hull, analysis.budget.net, analysis.deck.site
    weight = site.water_density * site.gravity
    volumes = {
        member.row["MemberID"]: (member.row, float(submerged(member_surface(member, np.ones(2)))[0]))
        for member in hull.strips.members
    }
    own = [(row, volume) for row, volume in volumes.values() if not row["PropPot"] and row["MHstLMod"]]
    body = hull.bodies.volume if hull.bodies else 0.0
    twice = next(
        (g for g in (own, *([one] for one in own)) if _explains(weight * sum(v for _, v in g), net)), None
    )
    if body > 0 and twice:
        which = f"member {twice[0][0]['MemberID']}" if len(twice) == 1 else f"{len(twice)} members"
        message = (
            f"Buoyancy is counted twice. PropPot is False for {which}, so HydroDyn adds"
            f" {sum(v for _, v in twice):,.0f} m³ to the PtfmVol0 of {body:,.0f} m³, and the floater is too"
            " buoyant by just that. Set PropPot to True for every member that the WAMIT body includes."
        )
        yield error("buoyancy-counted-twice", message, twice[0][0].origin)
    elif body > 0 and _explains(hull.preload, net):
        message = (
            f"AddF0 lifts the floater with {hull.preload / 1e3:,.0f} kN, and it is out of balance by just that."
            " PtfmVol0, the masses and the mooring already give their forces; set that entry to 0."
        )
        yield error("buoyancy-counted-twice", message, hydro.origin("AddF0"))
    idle = [row for row, _ in volumes.values() if row["PropPot"] or not row["MHstLMod"]]
    if (
        net < 0
        and body <= 0
        and hull.volume * weight < -0.5 * analysis.budget.weight
        and (idle or not volumes)
    ):
        key = "PtfmVol0" if hydro["PotMod"] == 1 else "PotMod"
        message = (
            f"The hull has {'too little' if hull.volume else 'no'} buoyancy, since {key} is 0 and members give"
            " theirs only with PropPot False and MHstLMod above 0. State the WAMIT body's volume with PotMod 1,"
            " or let the members carry the hull."
        )
        yield error("buoyancy-missing", message, hydro.origin(key))


def _masses(analysis: Analysis) -> Iterator[Finding]:
    deck, masses, net = analysis.deck, analysis.masses, analysis.budget.net
    origin, gravity, stated = (
        deck.floater.platform.origin("PtfmMass"),
        deck.site.gravity,
        masses.platform.mass,
    )
    for part, mass in (
        ("the fluid in the filled members, which HydroDyn", masses.fill.mass),
        ("the structural controllers, which ServoDyn", masses.dampers.mass),
        ("the tower and all that it carries, which ElastoDyn", masses.turbine.mass),
    ):
        if mass < stated and abs(net + mass * gravity) < 0.03 * abs(net):
            message = (
                f"PtfmMass seems to include the {mass / 1e3:,.0f} t of {part} adds by itself: the floater is"
                f" too heavy by just that. Set it to {stated - mass:.6g} kg, and correct its centre and inertias."
            )
            yield error("mass-counted-twice", message, origin)
            return
    for factor, unit in ((1e3, "in tonnes"), (1 / gravity, "a weight in newtons")):
        if _explains((factor - 1) * stated * gravity, net):
            message = f"PtfmMass is {stated:g}, and seems to be {unit}: {stated * factor:.6g} kg would float."
            yield error("wrong-unit", f"{message} Check the inertias too.", origin)
    if not 900 < deck.site.water_density < 1300:
        message = f"WtrDens is {deck.site.water_density:g} kg/m³, and sea water has 1025. Check its unit."
        yield error("wrong-unit", message, deck.site.environment.origin("WtrDens"))


def _net_with(analysis: Analysis, mooring: Inputs, kind: Row, column: str, factor: float) -> float:
    """The upward force on the floater (N), were one value of a line type `factor` times as large."""
    rows = (
        row.updated(**{column: factor * row[column]}) if row is kind else row
        for row in mooring.table("LineTypes")
    )
    budget, reference = analysis.budget, analysis.system.structure.reference
    try:
        lines = Mooring(mooring.updated(LineTypes=Table(tuple(rows))), analysis.deck.site, reference)
        return budget.net - budget.mooring + float(lines.load(np.zeros(6), np.eye(3))[2])
    except Unmodelled:
        return math.inf


def line_types(analysis: Analysis) -> Iterator[Finding]:
    mooring, solver = analysis.deck.mooring, analysis.system.mooring
    if mooring is None or solver is None:
        return
    used, off = {line.row["LineType"] for line in solver.lines}, _off_balance(analysis)
    for kind in (row for row in mooring.table("LineTypes") if row["Name"] in used):
        name, stiffness, mass = kind["Name"], first(kind["EA"]), kind["MassDen"]
        if stiffness is None or mass <= 0:
            continue
        slips = [
            (abs(_net_with(analysis, mooring, kind, column, factor)), column, factor, unit)
            for column, factor, unit in (_UNITS if off else ())
            if not isinstance(kind[column], tuple)
        ]
        left, column, factor, unit = min(slips, default=(math.inf, "", 1.0, ""))
        # A slip of unit leaves a line that no material gives; a sound line that happens to balance is no proof.
        density = mass / max(math.pi * kind["Diam"] ** 2 / 4, 1e-12)
        odd = not 500 < density < 3e4 or not 8e5 < stiffness / mass < _SPECIFIC_STIFFNESS[1]
        if odd and left < _EXPLAINED * abs(analysis.budget.net):
            message = (
                f"{column} of line type {name} is {kind[column]:g}, and seems to be {unit}: with"
                f" {kind[column] * factor:.6g} the floater is in balance."
            )
            yield error("wrong-unit", message, kind.origin)
        elif stiffness / mass < _SPECIFIC_STIFFNESS[0] and analysis.hull.volume > 100:
            message = (
                f"Line type {name} is too soft to be a mooring line. Its EA is {stiffness:g} N at {mass:g} kg/m,"
                f" where chain of that mass has about {4.3e6 * mass:.1g} N and nylon {1e6 * mass:.1g} N. EA is"
                " the axial stiffness in newtons, not a spring rate or a value in kN."
            )
            yield (error if off else warning)("line-too-soft", message, kind.origin)


def _measures(line: Line, reference: Sequence[float]) -> dict[str, tuple[float, int | None]]:
    """What the lines of a regular pattern share (m), and the end of the line that each belongs to."""
    anchor, fairlead = (line.a, line.b) if line.a.carrier == EARTH else (line.b, line.a)
    x, y, z = np.add(fairlead.position, reference)
    return {
        "its fairlead's distance from the centre": (math.hypot(x, y), VESSEL),
        "its fairlead's height": (z, VESSEL),
        "its anchor's distance from the centre": (math.hypot(*anchor.position[:2]), EARTH),
        "its unstretched length": (line.cable.length, None),
        "the level distance from its fairlead to its anchor": (math.dist((x, y), anchor.position[:2]), None),
    }


def _place(mooring: Inputs, line: Line, carrier: int | None) -> Origin:
    points = mooring.table("Points").by("ID")
    ends = (points.get(line.row[end]) for end in ("AttachA", "AttachB"))
    wanted = {EARTH: "Fixed", VESSEL: "Vessel", None: ""}[carrier]
    return next((row.origin for row in ends if row and row["Attachment"] == wanted), line.row.origin)


def odd_line(analysis: Analysis) -> Iterator[Finding]:
    """One line that departs from a pattern which all the others keep, where the lines' pulls do not cancel."""
    mooring, solver = analysis.deck.mooring, analysis.system.mooring
    lines = (
        [one for one in solver.lines if {one.a.carrier, one.b.carrier} == {EARTH, VESSEL}] if solver else []
    )
    if mooring is None or solver is None or len(lines) < 3:
        return
    load = solver.load(np.zeros(6), np.eye(3))
    pull, tension = math.hypot(*load[:2]), median(found.greatest for found in solver.solved())
    if pull < 0.1 * tension and not (_off_balance(analysis) and abs(analysis.budget.net) > 0.1 * tension):
        return
    measures = [_measures(line, solver.reference.tolist()) for line in lines]
    for name, (_, carrier) in measures[0].items():
        values = [one[name][0] for one in measures]
        usual = median(values)
        gaps = sorted((abs(value - usual), n) for n, value in enumerate(values))
        (second, _), (gap, odd) = gaps[-2:]
        if second <= _ALIKE * gap and gap > min(_APART * abs(usual), 2.0) and gap > 0.1:
            message = (
                f"Line {lines[odd].row['ID']} is unlike its fellows: {name} is {values[odd]:.5g} m, and theirs"
                f" is {usual:.5g} m. At the drawn position the lines pull the floater aside with"
                f" {pull / 1e3:,.0f} kN. Look for a wrong sign or digit in its points and length."
            )
            yield warning("odd-line", message, _place(mooring, lines[odd], carrier))
            return


def imbalance(analysis: Analysis) -> Iterator[Finding]:
    hydro = analysis.deck.floater.hydro
    if hydro is not None and _off_balance(analysis):
        yield from _buoyancy(analysis, hydro)
        yield from _masses(analysis)
