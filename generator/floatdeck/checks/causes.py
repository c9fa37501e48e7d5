"""The usual reasons why a deck does not float or rest where it should."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from floatdeck.checks.consequences import Diagnosis
from floatdeck.checks.mends import (
    changed_rows,
    with_environment,
    with_hydro,
    with_mooring_rows,
    with_platform,
)
from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.mooring.moordyn import first
from floatdeck.model.values import Inputs, Row
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Line, Mooring

_OFF_BALANCE = 0.005  # of buoyancy; under this, no cause is looked for
_EXPLAINED = 0.15  # of the imbalance, that may be left once the cause is taken away
_SPECIFIC_STIFFNESS = (5e4, 2e9)  # EA over mass a metre (m²/s²); nylon has 1e6, chain 4e6 and aramid 5e7
_ALIKE, _APART = 0.02, 0.05  # shares by which fellows agree, and by which the odd one differs
_FAR_TOO_LITTLE = 0.5  # buoyancy over weight
_SEA_WATER = 1025.0  # kg/m³
_FAIRLEAD_RADIUS = "its fairlead's distance from the centre"
_ANCHOR_RADIUS = "its anchor's distance from the centre"
_HEIGHT = "its fairlead's height"
_LENGTH = "its unstretched length"
_UNITS = (
    ("MassDen", 1 / 9.80665, "a weight in N/m, where a mass in kg/m is due"),
    ("MassDen", 1e3, "in t/m, where kg/m are due"),
    ("Diam", 1e-3, "in mm, where metres are due"),
    ("Diam", 1e-2, "in cm, where metres are due"),
    ("EA", 1e3, "in kN, where newtons are due"),
    ("EA", 1e6, "in MN, where newtons are due"),
)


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
        included = changed_rows(hydro, "Members", [row for row, _ in twice], PropPot=True)
        found = error("buoyancy-counted-twice", message, twice[0][0].origin)
        yield Diagnosis.of(found, mended=with_hydro(analysis.deck, Members=included))
    elif body > 0 and _explains(hull.preload, net):
        message = (
            f"AddF0 lifts the floater with {hull.preload / 1e3:,.0f} kN, and it is out of balance by just that."
            " PtfmVol0, the masses and the mooring already give their forces; set that entry to 0."
        )
        preload = hydro.array("AddF0")
        preload[2::6] = 0.0
        found = error("buoyancy-counted-twice", message, hydro.origin("AddF0"))
        yield Diagnosis.of(found, mended=with_hydro(analysis.deck, AddF0=preload.tolist()))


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
            mended = with_platform(deck, PtfmMass=stated - mass)
            yield Diagnosis.of(error("mass-counted-twice", message, origin), mended=mended)
            return
    for factor, unit in ((1e3, "in tonnes"), (1 / gravity, "a weight in newtons")):
        # A lost digit in the volume looks much the same, but leaves the mended floater far out of balance.
        left = abs(net - (factor - 1) * stated * gravity)
        if left < _EXPLAINED * min(abs(net), analysis.budget.buoyancy):
            message = f"PtfmMass is {stated:g}, and seems to be {unit}: {stated * factor:.6g} kg would float."
            found = error("wrong-unit", f"{message} Check the inertias too.", origin)
            yield Diagnosis.of(found, mended=with_platform(deck, PtfmMass=stated * factor))
    if not 900 < deck.site.water_density < 1300:
        message = f"WtrDens is {deck.site.water_density:g} kg/m³, and sea water has 1025. Check its unit."
        found = error("wrong-unit", message, deck.site.environment.origin("WtrDens"))
        yield Diagnosis.of(found, mended=with_environment(deck, WtrDens=_SEA_WATER))


def _net_with(analysis: Analysis, kind: Row, column: str, factor: float) -> float:
    """The upward force on the floater (N), were one value of a line type `factor` times as large."""
    deck = with_mooring_rows(analysis.deck, "LineTypes", [kind], **{column: factor * kind[column]})
    assert deck.mooring is not None
    budget = analysis.budget
    try:
        lines = Mooring(deck.mooring, deck.site, analysis.system.structure.reference)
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
            (abs(_net_with(analysis, kind, column, factor)), column, factor, unit)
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
            mended = with_mooring_rows(analysis.deck, "LineTypes", [kind], **{column: kind[column] * factor})
            yield Diagnosis.of(error("wrong-unit", message, kind.origin), mended=mended)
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
        _FAIRLEAD_RADIUS: (math.hypot(x, y), VESSEL),
        _HEIGHT: (z, VESSEL),
        _ANCHOR_RADIUS: (math.hypot(*anchor.position[:2]), EARTH),
        _LENGTH: (line.cable.length, None),
        "the level distance from its fairlead to its anchor": (math.dist((x, y), anchor.position[:2]), None),
    }


def _point(mooring: Inputs, line: Line, carrier: int | None) -> Row | None:
    points = mooring.table("Points").by("ID")
    ends = (points.get(line.row[end]) for end in ("AttachA", "AttachB"))
    wanted = {EARTH: "Fixed", VESSEL: "Vessel", None: ""}[carrier]
    return next((row for row in ends if row and row["Attachment"] == wanted), None)


def _like_its_fellows(deck: Deck, line: Line, point: Row | None, measure: str, usual: float) -> Deck | None:
    if measure == _LENGTH:
        return with_mooring_rows(deck, "Lines", [line.row], UnstrLen=usual)
    if point is None:
        return None
    if measure == _HEIGHT:
        return with_mooring_rows(deck, "Points", [point], Z=usual)
    bearing = math.atan2(point["Y"], point["X"])
    return with_mooring_rows(
        deck, "Points", [point], X=usual * math.cos(bearing), Y=usual * math.sin(bearing)
    )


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
            point = _point(mooring, lines[odd], carrier)
            found = warning("odd-line", message, (point or lines[odd].row).origin)
            yield Diagnosis.of(found, mended=_like_its_fellows(analysis.deck, lines[odd], point, name, usual))
            return


def beyond_ballast(analysis: Analysis) -> bool:
    """Whether the floater is too heavy by more than the whole mass of its hull and ballast."""
    masses = analysis.masses
    return -analysis.budget.net >= (masses.platform.mass + masses.fill.mass) * analysis.deck.site.gravity


def _missing_buoyancy(analysis: Analysis, hydro: Inputs) -> Iterator[Finding]:
    deck, budget, hull = analysis.deck, analysis.budget, analysis.hull
    lift = budget.buoyancy + max(budget.preload, 0.0)
    body = hull.bodies.volume if hull.bodies else 0.0
    idle = [one for one in hull.strips.members if one.row["PropPot"] or not one.row["MHstLMod"]]
    left_out = body <= 0 and (idle or not hull.strips.members) and lift < -_FAR_TOO_LITTLE * budget.weight
    # A hull that cannot carry its turbine alone has too little volume, whatever it weighs.
    if budget.net >= 0 or not (left_out or lift < analysis.masses.turbine.mass * deck.site.gravity):
        return
    key = "PtfmVol0" if hydro["PotMod"] == 1 else "PotMod"
    needed = hull.volume - budget.net / (deck.site.water_density * deck.site.gravity)
    message = (
        f"The hull has {'too little' if hull.volume >= 0.5 else 'no'} buoyancy: it displaces {hull.volume:,.0f} m³,"
        f" and needs about {needed:,.0f} m³. {key} is {body:g}, and members give theirs only with PropPot False"
        " and MHstLMod above 0. State the WAMIT body's volume with PotMod 1, or let the members carry the hull."
    )
    alone = hull.bodies is not None and len(hydro["PtfmVol0"]) == 1
    mended = with_hydro(deck, PtfmVol0=(body + needed - hull.volume,)) if alone else None
    yield Diagnosis.of(error("buoyancy-missing", message, hydro.origin(key)), mended=mended)


def imbalance(analysis: Analysis) -> Iterator[Finding]:
    hydro = analysis.deck.floater.hydro
    if hydro is not None and _off_balance(analysis):
        slips = [*_buoyancy(analysis, hydro), *_masses(analysis)]
        yield from slips or _missing_buoyancy(analysis, hydro)
