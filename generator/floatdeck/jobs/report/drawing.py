"""The floater and its mooring to scale."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon
from scipy.spatial import ConvexHull, QhullError

from floatdeck.jobs.report.subject import Subject
from floatdeck.model.hull.members import members
from floatdeck.model.values import Array
from floatdeck.physics.hydro.submerged_volume import member_surface
from floatdeck.physics.mooring.catenary import points_along
from floatdeck.physics.structure.mass import apex, shaft_axis, tower_foot, tower_length

PLAN, SIDE = [0, 1], [0, 2]
_WATER, _SEABED = "#dcecf7", "#b9a88a"


def _lines(subject: Subject) -> list[Array]:
    analysis = subject.analysis
    rest = analysis.maybe(lambda: analysis.system.undisplaced())
    if rest is None or analysis.system.mooring is None:
        return []
    return [
        points_along(line.cable, found, *ends)
        for line, found, ends in zip(
            analysis.system.mooring.lines, rest.tensions, rest.line_ends, strict=True
        )
    ]


def _hull(axes: Axes, subject: Subject, view: list[int]) -> None:
    hydro = subject.deck.floater.hydro
    for member in members(hydro) if hydro else ():
        points = member_surface(member, np.ones(2)).reshape(-1, 3)[:, view]
        try:
            outline = points[ConvexHull(points).vertices]
        except QhullError:
            continue
        axes.add_patch(
            Polygon(
                outline, facecolor=subject.colour, edgecolor="#333333", linewidth=0.4, alpha=0.75, zorder=3
            )
        )


def _turbine(axes: Axes, subject: Subject) -> None:
    deck = subject.deck
    foot, hub, axis = tower_foot(deck), apex(deck), shaft_axis(deck.turbine)
    nodes = deck.turbine.aero.table("Tower") if deck.turbine.aero else None
    top = foot[2] + tower_length(deck)
    heights, radii = (
        (nodes.column("TwrElev"), nodes.column("TwrDiam") / 2)
        if nodes
        else (np.array([foot[2], top]), np.full(2, 0.5 * subject.scale))
    )
    axes.fill_betweenx(heights, foot[0] - radii, foot[0] + radii, color="#9aa3ab", zorder=2, linewidth=0)
    axes.plot(
        [hub[0], foot[0] - 0.6 * (hub[0] - foot[0])],
        [hub[2], top + 0.5 * (hub[2] - top)],
        color="#555555",
        linewidth=3.5,
    )
    cone, across = np.radians(deck.turbine.structure.number("PreCone(1)")), np.array([-axis[2], 0, axis[0]])
    for side in (1, -1):
        tip = hub + deck.turbine.radius * (side * across * np.cos(cone) + axis * np.sin(cone))
        axes.plot([hub[0], tip[0]], [hub[2], tip[2]], color="#555555", linewidth=1.3)
    if subject.figures["cog_m"]:
        axes.plot(
            subject.figures["cog_m"][0],
            subject.figures["cog_m"][2],
            "o",
            color="black",
            markerfacecolor="white",
            markersize=5,
            zorder=5,
        )


def _sea(axes: Axes, depth: float) -> None:
    axes.axhspan(-depth, 0, color=_WATER, zorder=0)
    axes.axhspan(-2 * depth - 1000, -depth, color=_SEABED, zorder=0, alpha=0.5)


def floaters(subjects: Sequence[Subject]) -> Figure:
    """Side and plan, all decks at one scale."""
    figure = Figure(figsize=(9, 8.2), layout="constrained")
    grid = figure.subplots(2, len(subjects), squeeze=False, sharex=True, sharey="row", height_ratios=[2.2, 1])
    top = max(one.deck.turbine.hub_height + one.deck.turbine.radius for one in subjects)
    metre = subjects[-1].scale  # margins are in metres at full size
    reach, bottom = 25 * metre, 30 * metre
    for subject, side, plan in zip(subjects, *grid, strict=True):
        _sea(side, subject.deck.site.depth)
        subject.analysis.maybe(lambda: _turbine(side, subject))  # noqa: B023
        for axes, view in ((side, SIDE), (plan, PLAN)):
            _hull(axes, subject, view)
            for line in _lines(subject):
                axes.plot(*line[:, view].T, color="#333333", linewidth=0.8, zorder=1)
                reach, bottom = (
                    max(
                        reach,
                        float(np.hypot(*line[-1, :2])) * (line[-1, 2] > metre - subject.deck.site.depth),
                    ),
                    max(bottom, -line[-1, 2] + 15 * metre),
                )
            axes.set(aspect="equal")
            axes.grid(False)
        reach = max(
            reach,
            *(float(np.abs(patch.get_xy()).max()) for patch in plan.patches if isinstance(patch, Polygon)),
            0,
        )
        bottom = max(bottom, (subject.figures["draft_m"] or 0) + 15 * metre)
        side.set_title(subject.label)
        plan.set_xlabel("x (m)")
    width = max(1.25 * reach, 0.3 * (top + bottom))
    grid[0, 0].set(xlim=(-width, width), ylim=(-bottom, top + 8 * metre), ylabel="z (m)")
    grid[1, 0].set(ylim=np.array([-1, 1]) * (top + bottom + 8 * metre) / 4.4, ylabel="y (m)")
    return figure


def moorings(subjects: Sequence[Subject]) -> Figure | None:
    shapes = [_lines(subject) for subject in subjects]
    if not any(shapes):
        return None
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    plan, side = figure.subplots(1, 2, width_ratios=[1, 1.7])
    for subject, lines in zip(subjects, shapes, strict=True):
        for n, line in enumerate(lines):
            plan.plot(*line[:, PLAN].T, color=subject.colour, linewidth=1.1)
            side.plot(
                np.hypot(line[:, 0], line[:, 1]),
                line[:, 2],
                color=subject.colour,
                linewidth=1.4,
                label=None if n else subject.label,
            )
        side.axhline(-subject.deck.site.depth, color=subject.colour, linewidth=0.7, linestyle=":")
    side.axhline(0, color="#5b9bd0", linewidth=0.8)
    plan.set(xlabel="x (m)", ylabel="y (m)")
    side.set(xlabel="distance from the tower (m)", ylabel="z (m)")
    for axes in (plan, side):
        axes.set_aspect("equal", adjustable="datalim")
    side.legend(loc="upper right")
    return figure
