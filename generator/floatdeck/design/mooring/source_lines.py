"""A mooring that is not sized anew: the source's own lines, as they are or scaled."""

from __future__ import annotations

import math

import numpy as np
from scipy.optimize import brentq

from floatdeck.design.mooring.cables_and_bodies import (
    cables_of,
    own_objects,
    with_hull_scaled,
    without_cables,
)
from floatdeck.errors import DesignError
from floatdeck.model.deck import Deck, Site
from floatdeck.model.dimensions.froude import scale_inputs
from floatdeck.model.mooring.moordyn import SITE_OPTIONS, as_moordyn, with_stable_time_step
from floatdeck.model.mooring.objects import GROUND, HULL, LOOSE, Group, Key, Objects, Place, added
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import has_tendons
from floatdeck.physics.mooring.lines import EARTH, ON_SEABED, Mooring

_CABLE_SLACK = 0.1  # share of its height above the seabed by which a kept cable's top may rise or sink


def _anchor_pull(mooring: Inputs, site: Site) -> float:
    solver = Mooring(mooring, site, np.zeros(3))
    solver.load(np.zeros(6), np.eye(3))
    return sum(
        found.horizontal
        for line, found in zip(solver.lines, solver.solved(), strict=True)
        if line.a.carrier == EARTH
    )


def _shift(objects: Objects, cable: Group, growth: float) -> Place:
    """How far a cable's top moves when the hull under it grows by this factor."""
    x, y, z = next(iter(objects.fairleads(objects.lines(cable.members))), (0.0, 0.0, 0.0))
    return (growth - 1) * x, (growth - 1) * y, (growth - 1) * z


def _still_hangs(objects: Objects, cable: Group, growth: float, depth: float) -> bool:
    tops = objects.fairleads(objects.lines(cable.members))
    return all(abs((growth - 1) * z) <= _CABLE_SLACK * (depth + z) for _, _, z in tops)


def inherited_mooring(source: Deck, site: Site, scale: float, froude: bool) -> Inputs:
    """The lines Froude-scaled, or kept with only their fairleads scaled.

    Where the depth or the fairleads no longer fit them, the anchors move in or out until the pretension is the
    source's, scaled likewise. A power cable follows its place on the hull, or is dropped if it no longer fits.
    """
    assert source.mooring is not None
    old, factor = as_moordyn(source.mooring).without(*SITE_OPTIONS), scale if froude else 1.0
    fitting, cables, objects = factor * source.site.depth, cables_of(old, source.site), Objects(old)
    fits = math.isclose(site.depth, fitting, abs_tol=ON_SEABED)
    if not fits or not all(_still_hangs(objects, cable, scale / factor, site.depth) for cable in cables):
        old, cables = without_cables(old, cables), []
    mooring = scale_inputs(old, scale) if froude else with_hull_scaled(old, scale)
    if fits and factor == scale:
        return mooring if "dtM" in mooring else with_stable_time_step(mooring)
    if has_tendons(Mooring(old, source.site, np.zeros(3))):
        message = (
            f"these tendons fit only {fitting:g} m of water and a scale of {factor:g}; choose those, or let"
            " floatdeck design new ones"
        )
        raise DesignError(message, key="mooring.strategy")

    shifts = {key: _shift(objects, cable, scale) for cable in cables for key in own_objects(objects, [cable])}
    objects = Objects(mooring)

    def anchored(outward: float) -> Inputs:
        def placed(key: Key, place: Place) -> Place:
            (x, y, z), base = place, objects.base(key)
            if base == HULL:
                return place
            if key in shifts:
                return added(place, (*shifts[key][:2], 0.0))
            if base == LOOSE:
                return x, y, z * site.depth / fitting
            stretch = 1 + outward / max(math.hypot(x, y), 1e-9)
            # A pile or an anchor's body keeps its height over the seabed.
            return x * stretch, y * stretch, -site.depth if key[0] == "Points" else z + fitting - site.depth

        return objects.moved(placed)

    wanted = _anchor_pull(old, source.site) * factor**3
    lines = (line for line in mooring.table("Lines") if ("Lines", line["ID"]) not in shifts)
    radii = [
        (objects.base(key), math.hypot(*objects.places(key)[0][:2]))
        for line in lines
        for _, key in objects.ends(line)
    ]
    radius = min((out for base, out in radii if base == GROUND), default=None)
    if radius is None:
        raise DesignError("the source's lines have no anchor; give mooring.file", key="mooring.strategy")
    reach = max((out for base, out in radii if base != GROUND), default=0.0)
    ends = (min(reach - radius + 1, -1.0), site.depth + fitting)

    def surplus(outward: float) -> float:
        return _anchor_pull(anchored(outward), site) - wanted

    if surplus(ends[0]) > 0 or surplus(ends[1]) < 0:
        raise DesignError(
            f"the source's lines are too short for {site.depth:g} m of water; let floatdeck design new ones",
            key="mooring.strategy",
        )
    mooring = with_stable_time_step(anchored(float(brentq(surplus, *ends, xtol=1e-3))))
    if any(key[0] != "Points" and objects.carrier(key) == LOOSE for key in objects.rows):
        # The estimate of the step knows lines alone, and the source's step held its rods and bodies.
        step = old.get("dtM", math.inf) * math.sqrt(factor)
        return with_stable_time_step(mooring, longest=min(step, mooring["dtM"]))
    return mooring
