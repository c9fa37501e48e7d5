"""Do the lines reach the seabed, hold the floater, and run stably?"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from floatdeck.checks.mooring_step import time_step as time_step
from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.mooring.objects import listed
from floatdeck.model.mooring.seabed import seabed_depth
from floatdeck.model.values import is_number
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.decay import decays_of
from floatdeck.physics.mooring.lines import EARTH, Mooring
from floatdeck.physics.mooring.segments import touchdown_ratio

_ANCHOR = 0.5  # m from the seabed
_SLACK = 1e-3  # horizontal over vertical tension
SLACK_TENDON = 0.05  # of its pretension; its own sag keeps some tension in a slack one
_PERIOD_SHIFT = 0.05  # share of a period, as `verify` allows
_FINE_SEGMENT = 0.1  # of the radius at touchdown; the stiffness is then within about 6 % of the catenary's


def anchors(analysis: Analysis) -> Iterator[Finding]:
    deck, mooring = analysis.deck, analysis.deck.mooring
    if mooring is None:
        if (
            deck.floater.hydro
            and not deck.simulation["CompSub"]
            and deck.floater.platform["PtfmSgDOF"]
            and not deck.floater.hydro["AddCLin"][0][0]
        ):
            yield warning(
                "unmoored",
                "The floater is free in surge and has no mooring, so any steady load moves it without end."
                " Add one.",
                deck.simulation.origin("CompMooring"),
            )
        return
    depth = seabed_depth(deck, deck.provenance.version)
    if mooring.get("WtrDpth") in (
        deck.site.depth,
        deck.site.environment["WtrDpth"],
    ):  # with or without the tide
        depth = mooring.number("WtrDpth")
    for key, value in (("WtrDpth", depth), ("rhoW", deck.site.water_density), ("g", deck.site.gravity)):
        if is_number(mooring.get(key)) and not math.isclose(mooring[key], value, rel_tol=1e-3):
            message = (
                f"MoorDyn's {key} is {mooring[key]:g}, but the rest of the deck has {value:g}. Remove this"
                " line."
            )
            yield warning("environment-conflict", message, mooring.origin(key))
    for row in mooring.table("Bodies"):
        if row["Attachment"] == "Vessel" and any(row[angle] for angle in ("r0", "p0", "y0")):
            message = (
                f"OpenFAST 5.0 turns coupled body {row['ID']} by the inverse of r0, p0 and y0, and the figures"
                " do likewise. To be sure of its points' places, set the angles to 0 and turn the points."
            )
            yield warning("coupled-body-turned", message, row.origin)
    for row in mooring.table("Points"):
        if row["Attachment"] == "Fixed" and is_number(row["Z"]) and abs(gap := row["Z"] + depth) > _ANCHOR:
            message = (
                f"Anchor {row['ID']} is at z = {row['Z']:g} m, {abs(gap):.1f} m"
                f" {'above' if gap > 0 else 'below'} the seabed, which is more than {_ANCHOR:g} m. Set Z to {-depth:g},"
                " and find the line's length and anchor radius for this depth."
            )
            # A fixed point in mid-water may be meant; one under the seabed cannot be.
            yield (warning if gap > 0.5 * depth else error)("anchor-off-seabed", message, row.origin)


def values(analysis: Analysis) -> Iterator[Finding]:
    """MoorDyn tests few of its values, and meets the others as a NaN or a crash."""
    mooring = analysis.deck.mooring
    if mooring is None or mooring.kind != "MoorDyn":
        return
    for row in mooring.table("Lines"):
        if row["NumSegs"] < 1:
            message = f"Line {row['ID']} has {row['NumSegs']} segments and needs at least 1. Raise NumSegs."
            yield error("mooring-time-step", message, row.origin)
    bodies = mooring.table("Bodies").by("ID")
    for row in (*mooring.table("Points"), *mooring.table("Rods")):
        if (body := re.match(r"Body(\d+)", row["Attachment"])) and int(body[1]) not in bodies:
            message = f"This is attached to {body[0]}, which the file does not have, so MoorDyn stops."
            yield error("invalid-choice", message, row.origin)
    used = {row["LineType"] for row in mooring.table("Lines")}
    for row in mooring.table("LineTypes"):
        for column in ("Diam", "MassDen"):
            if row["Name"] in used and (row[column] < 0 or (column == "MassDen" and not row[column])):
                message = f"{column} of line type {row['Name']} is {row[column]:g}, and no line's can be. Correct it."
                yield error("impossible-value", message, row.origin)
    if mooring.get("dtM", 1) <= 0:
        message = f"dtM is {mooring['dtM']:g} s, so MoorDyn cannot move the lines. Make it above 0."
        yield error("mooring-time-step", message, mooring.origin("dtM"))


def _cables(solver: Mooring) -> Iterator[Finding]:
    for cable in solver.cables:
        table, number = min(cable.group.members, key=lambda key: (key[0] != "Lines", key))
        what, origin = listed(cable.group.members), solver.inputs.table(table).by("ID")[number].origin
        if not cable.group.on_hull:
            yield note("power-cable", f"Nothing ties {what} to the hull, so no figure counts that.", origin)
            continue
        taken = f"A power cable is taken to be made of {what}. The line tensions are the mooring's alone"
        if cable.obstacle is None:
            yield note("power-cable", f"{taken}; the cable's pull counts, without its bending.", origin)
        else:
            instead = "left out" if cable.as_drawn is None else "held at that of the drawn position"
            message = f"{taken}. The cable's pull on the hull is {instead}, since {cable.obstacle.message}."
            yield warning("cable-not-solved", message, origin)


def _decay_periods(analysis: Analysis, solver: Mooring) -> Iterator[Finding]:
    decays = decays_of(analysis.system, analysis.still, analysis.stiffness)
    if decays is None:
        return
    ratios = [
        round(touchdown_ratio(*one), 2) for one in zip(solver.lines, analysis.still.tensions, strict=True)
    ]
    row, coarse = solver.lines[ratios.index(max(ratios))].row, max(ratios) > _FINE_SEGMENT
    shifted, by_segments = [], False
    for name in ("surge", "sway", "yaw"):
        if (smooth := analysis.period(name)) is None:
            continue
        period = decays.period(name, analysis.modes[name], segments=coarse, enough=_PERIOD_SHIFT / 2)
        if period and abs(period / smooth - 1) > _PERIOD_SHIFT:
            shifted.append(f"{period:.1f} s in {name}, for {smooth:.1f} s")
            unsegmented = decays.period(name, analysis.modes[name], segments=False) or period
            by_segments |= abs(period - unsegmented) > _PERIOD_SHIFT / 2 * smooth
    if not shifted:
        return
    message = (
        "The periods here are those of smooth, quasi-static lines. MoorDyn's lines have dynamics of their own, so a"
        f" small decay in OpenFAST differs by more than {_PERIOD_SHIFT:.0%}: {'; '.join(shifted)}."
    )
    if by_segments:
        message += (
            f" The segments of line {row['ID']} add to that, since they leave the seabed"
            f" {row['UnstrLen'] / row['NumSegs']:.3g} m at a time. To remove their share, raise NumSegs to"
            f" {math.ceil(row['NumSegs'] * max(ratios) / _FINE_SEGMENT)} and shorten dtM in proportion."
        )
    yield note("decay-period", message, row.origin)


def tensions(analysis: Analysis) -> Iterator[Finding]:
    solver = analysis.system.mooring
    if solver is None:
        return
    if solver.cables:
        analysis.maybe(lambda: analysis.loaded)  # a cable may find no rest only there
    yield from _cables(solver)
    drawn = list(zip(solver.lines, analysis.system.undisplaced().tensions, strict=True))
    for line, found in drawn:
        if (
            line.a.carrier == EARTH
            and found.on_seabed > 0
            and found.horizontal <= _SLACK * abs(found.down_on_b)
        ):
            message = (
                f"Line {line.row['ID']}, {line.cable.length:g} m long, hangs straight down and has no"
                " stiffness; MoorDyn cannot find its starting shape. Shorten it or move its anchor out."
            )
            yield error("slack-line", message, line.row.origin)
        elif found.greatest > 0.1 * line.cable.stiffness:
            message = (
                f"Line {line.row['ID']} is stretched {found.greatest / line.cable.stiffness:.0%} at the drawn"
                " position, which is more than 10 %. Check its length against the anchor's distance."
            )
            yield warning("overstretched-line", message, line.row.origin)
    yield from analysis.maybe(lambda: list(_decay_periods(analysis, solver))) or ()
    for (line, rest), found in zip(drawn, analysis.loaded.tensions, strict=True):
        if analysis.is_tlp and found.up_on_a <= SLACK_TENDON * rest.greatest:
            yield error(
                "slack-tendon",
                f"Tendon {line.row['ID']} keeps {max(found.up_on_a, 0) / rest.greatest:.1%} of its pretension"
                f" at peak thrust, which is less than {SLACK_TENDON:.0%}. Raise the pretension or widen the fairleads.",
                line.row.origin,
            )
        elif line.a.carrier == EARTH and rest.on_seabed > 0 and found.up_on_a > 0.01 * found.horizontal:
            message = (
                f"At peak thrust line {line.row['ID']} lifts its anchor with {found.up_on_a / 1e3:,.0f} kN, and"
                " a drag anchor takes no uplift. Lengthen the line."
            )
            yield warning("anchor-uplift", message, line.row.origin)
