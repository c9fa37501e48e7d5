"""A mooring that is not sized anew: the source's own lines, as they are or scaled."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq

from floatdeck.design.froude import scale_inputs, scaled
from floatdeck.errors import DesignError
from floatdeck.model.deck import Deck, Site
from floatdeck.model.mooring import SITE_OPTIONS, as_moordyn, with_stable_time_step
from floatdeck.model.values import Inputs, Row, Table, is_number
from floatdeck.physics.analysis import has_tendons
from floatdeck.physics.lines import EARTH, ON_SEABED, Mooring


def _anchor_pull(mooring: Inputs, site: Site) -> float:
    solver = Mooring(mooring, site, np.zeros(3))
    solver.load(np.zeros(6), np.eye(3))
    return sum(
        found.horizontal
        for line, found in zip(solver.lines, solver.solved(), strict=True)
        if line.a.carrier == EARTH
    )


def _with_points(mooring: Inputs, rows: list[Row]) -> Inputs:
    return mooring.updated(Points=Table(tuple(rows)))


def inherited_mooring(source: Deck, site: Site, scale: float, froude: bool) -> Inputs:
    """The lines Froude-scaled, or kept with only their fairleads scaled.

    Where the depth or the fairleads no longer fit them, the anchors move in or out until the pretension is the
    source's, scaled likewise.
    """
    assert source.mooring is not None
    old, factor = as_moordyn(source.mooring).without(*SITE_OPTIONS), scale if froude else 1.0
    mooring = scale_inputs(old, factor)
    if not froude:
        moved = (
            row.updated(**{a: scaled(row[a], scale) for a in "XYZ"}) if row["Attachment"] == "Vessel" else row
            for row in old.table("Points")
        )
        mooring = _with_points(old, list(moved))
    fitting = factor * source.site.depth
    if math.isclose(site.depth, fitting, abs_tol=ON_SEABED) and factor == scale:
        return mooring if "dtM" in mooring else with_stable_time_step(mooring)
    if has_tendons(Mooring(old, source.site, np.zeros(3))):
        message = (
            f"these tendons fit {fitting:g} m of water and a scale of {factor:g} alone; choose those, or let"
            " floatdeck design new ones"
        )
        raise DesignError(message, key="mooring.strategy")

    def anchored(outward: float) -> Inputs:
        rows = []
        for row in mooring.table("Points"):
            if row["Attachment"] == "Fixed":
                stretch = 1 + outward / max(math.hypot(row["X"], row["Y"]), 1e-9)
                row = row.updated(
                    X=round(row["X"] * stretch, 4), Y=round(row["Y"] * stretch, 4), Z=-site.depth
                )
            elif row["Attachment"] == "Free" and is_number(row["Z"]):
                row = row.updated(Z=round(row["Z"] * site.depth / fitting, 4))
            rows.append(row)
        return _with_points(mooring, rows)

    wanted = _anchor_pull(old, source.site) * factor**3
    radius = min(
        math.hypot(row["X"], row["Y"]) for row in mooring.table("Points") if row["Attachment"] == "Fixed"
    )
    reach = max(
        math.hypot(row["X"], row["Y"]) for row in mooring.table("Points") if row["Attachment"] != "Fixed"
    )
    ends = (min(reach - radius + 1, -1.0), site.depth + fitting)

    def surplus(outward: float) -> float:
        return _anchor_pull(anchored(outward), site) - wanted

    if surplus(ends[0]) > 0 or surplus(ends[1]) < 0:
        raise DesignError(
            f"the source's lines are too short for {site.depth:g} m of water; let floatdeck design new ones",
            key="mooring.strategy",
        )
    return with_stable_time_step(anchored(float(brentq(surplus, *ends, xtol=1e-3))))
