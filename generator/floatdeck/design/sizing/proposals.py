"""The next size of each part, from the limits of the rounds so far."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from floatdeck.design.assembly import TowerSize
from floatdeck.design.hull.refit import Refit, freeboard_of
from floatdeck.design.judge.limits import AIM, NO_MEASURE, Check, Part
from floatdeck.design.judge.tower_shell import Shell
from floatdeck.design.sizing.control import Control
from floatdeck.design.sizing.sizes import Round, Sizes
from floatdeck.design.sizing.stages import Stage
from floatdeck.design.turbine.tower import WIDEST, widening_to_clear
from floatdeck.physics.tower_resonance import resonant_band

_GREATEST_GROWTH = 1.5  # of the scale, over the first round's; the displacement then more than triples
_LONGEST_STEP = 1.2  # of the scale in one round
# The power of the scale by which a utilisation falls: before it is measured, and the least that is worth growing for.
# A semi's area ratio rises with nearly the eighth power.
_USUAL_POWER = {Check.AREA_RATIO: 6.0, Check.HULL_MASS: 0.5}
_LEAST_POWER = 0.2
_LEAN_SCALE = 0.88  # a utilisation under which a step in scale was too long
_SHAKEN = 0.95  # a utilisation of nacelle acceleration
_STIFFER, _WORTH_STIFFENING = 1.8, 0.98  # the tower in one round; and the acceleration that this must leave
_SAME_SCALE = 0.05
_SPARE_GAP = 0.2  # m
_THICKEST_TOWER = 4.0
# The floater takes part in the tower's mode, so frequency grows more slowly than the root of stiffness.
_STIFFNESS_POWER = 2.3
_SPARE_FREQUENCY = 1.02


def _up(value: float, steps: int) -> float:
    """Rounded up to so many steps in 1."""
    return math.ceil(steps * value - 1e-9) / steps


def _may_raise_deck(last: Round) -> bool:
    return last.built.sizes.assembly.basis.case.hull.freeboard_m is None and bool(
        freeboard_of(last.built.deck.floater)
    )


def _hull_utilisation(one: Round) -> tuple[float, Check]:
    """Of the limit that asks most of the scale. The air gap does so only where the deck cannot be raised."""
    limits = one.verdict.of(Part.SCALE, *([] if _may_raise_deck(one) else [Part.FREEBOARD]))
    worst = max(
        (one for one in limits if one.check is not Check.TILT), key=lambda one: one.utilisation, default=None
    )
    return (worst.utilisation, worst.check) if worst else (0.0, Check.TILT)


def _between(tried: dict[float, tuple[float, Check]], scale: float) -> float | None:
    """The scale that just passes, by a power law through `scale` and the largest one that failed."""
    failed = max((one for one, (utilisation, _) in tried.items() if utilisation > 1), default=None)
    if failed is None or not tried[scale][0] > 0 or tried[failed][0] >= NO_MEASURE:
        return None
    way = math.log(tried[failed][0] / AIM) / math.log(tried[failed][0] / tried[scale][0])
    return min(_up(failed * (scale / failed) ** way, 200), scale)


def next_scale(rounds: Sequence[Round]) -> float:
    """The least scale. It grows while that helps, and otherwise returns to the best that was tried."""
    assembly = rounds[-1].built.sizes.assembly
    basis = assembly.basis
    scale = rounds[-1].built.moored.scale
    utilisation, check = _hull_utilisation(rounds[-1])
    if not basis.scale_may_grow:
        return assembly.least_scale
    tried = {one.built.moored.scale: _hull_utilisation(one) for one in rounds}
    if utilisation <= 1:
        overshot = not rounds[-1].stage.is_final and scale == max(tried) and utilisation < _LEAN_SCALE
        return (overshot and _between(tried, scale)) or assembly.least_scale
    power = _USUAL_POWER.get(check, 1.0)
    for other, (before, its_check) in tried.items():
        if its_check is check and abs(math.log(other / scale)) > math.log(_LONGEST_STEP) / 3:
            power = math.log(before / utilisation) / math.log(scale / other)
    deepest = (basis.site.depth - basis.case.limits.keel_clearance_m) / assembly.hull.draft(1.0)
    greatest = min(_GREATEST_GROWTH * rounds[0].built.moored.scale, math.floor(100 * deepest) / 100)
    if power < _LEAST_POWER or max(tried) >= greatest - 0.01:
        return min(tried, key=lambda one: (round(tried[one][0], 2), one))
    return min(_up(scale * min((utilisation / AIM) ** (1 / power), _LONGEST_STEP), 200), round(greatest, 4))


def next_refit(last: Round, may_shrink: bool) -> Refit:
    assembly = last.built.sizes.assembly
    basis = assembly.basis
    freeboard, walls = assembly.refit
    if _may_raise_deck(last) and (gaps := last.verdict.of(Part.FREEBOARD)):
        lacking = max(gap.limit - gap.value for gap in gaps)
        if lacking > 0 or (may_shrink and freeboard):
            now = freeboard_of(last.built.deck.floater) or 0.0
            room = min(
                (tips.value - tips.limit for tips in last.verdict.of(Check.BLADE_TIPS)), default=math.inf
            )
            freeboard = _up(now + min(lacking + _SPARE_GAP, room - _SPARE_GAP), 10)
    if basis.case.hull.walls is None:
        factors = dict(walls)
        for steel in last.verdict.of(Check.HULL_STEEL):
            if steel.is_missed or may_shrink:
                needed = factors.get(steel.subject, 1.0) * steel.utilisation
                factors[steel.subject] = _up(needed / AIM, 100) if needed > 1 else 1.0
        walls = tuple((role, factor) for role, factor in factors.items() if factor != 1)
    return Refit(freeboard, walls)


def _least_stiffness(last: Round, size: TowerSize) -> float:
    """The factor on the turbine's own stiffness that keeps the tower over the bands that it is in or over."""
    over = last.verdict.utilisation(Check.TOWER_OVER_BAND)
    return max(float(size.stiffness * (_SPARE_FREQUENCY * over) ** _STIFFNESS_POWER), 1.0)


def _shaking(one: Round) -> float:
    return one.verdict.utilisation(Check.ACCELERATION, Check.SEVERE_ACCELERATION)


def _stiffening(rounds: Sequence[Round], scale: float) -> float:
    """The factor on the tower's stiffness for a nacelle that a larger `scale` will not calm, while that helps."""
    last = rounds[-1]
    grows = scale > max(one.built.moored.scale for one in rounds)
    if _shaking(last) <= 1 or grows:
        return 1.0
    towers = [one.built.sizes.assembly.tower for one in rounds[-2:]]
    stiffened = len(towers) > 1 and towers[1].stiffness > _STIFFER / 1.1 * towers[0].stiffness
    same_hull = (
        len(towers) > 1 and abs(rounds[-2].built.moored.scale / last.built.moored.scale - 1) < _SAME_SCALE
    )
    helped = not (stiffened and same_hull) or _shaking(last) < _WORTH_STIFFENING * _shaking(rounds[-2])
    return _STIFFER if helped else 1.0


def next_tower(last: Round, may_shrink: bool, stiffening: float) -> TowerSize:
    """The lightest tower that is strong and stiff enough. It is never lighter than the turbine's own."""
    assembly = last.built.sizes.assembly
    size = assembly.tower
    options = assembly.basis.case.tower
    verdict = last.verdict
    if (
        options.widening
        or options.thickening
        or not (may_shrink or stiffening > 1 or verdict.utilisation(Part.TOWER) > 1)
    ):
        return size
    if verdict.demands is None:
        analysis = last.built.moored.analysis
        band = resonant_band(analysis) if options.stiffen else None
        return TowerSize(widening_to_clear(analysis, band, size.diameter)) if band else size
    shell = Shell(verdict.demands) if verdict.of(Check.TOWER_STRESS) else None
    stiffness = _least_stiffness(last, size)
    stiffness = stiffness if may_shrink else max(stiffness, stiffening * size.stiffness)
    mass = 1.0 if may_shrink else size.diameter * size.wall
    choices = []
    for diameter in np.arange(1.0, WIDEST + 1e-9, 0.02).round(2).tolist():
        wall = _up(max(stiffness / diameter**3, mass / diameter, 1.0 * (shell is None)), 200)
        while wall < _THICKEST_TOWER:
            limits = shell.limits(diameter / size.diameter, wall / size.wall) if shell else ()
            utilisation = max((one.utilisation for one in limits), default=0.0) / AIM
            if utilisation <= 1:
                choices.append(TowerSize(diameter, wall))
                break
            wall = _up(wall * utilisation**0.6, 200)
    return min(
        choices, key=lambda one: round(one.diameter * one.wall, 2), default=TowerSize(WIDEST, _THICKEST_TOWER)
    )


def proposed(rounds: Sequence[Round], stage: Stage, may_shrink: bool) -> tuple[Sizes, bool]:
    """The sizes for a round at `stage`, and whether any of them is new."""
    last = rounds[-1]
    sizes = last.built.sizes
    old = sizes.assembly
    # A softer or longer tower may be what shakes the nacelle.
    calm = _shaking(last) < _SHAKEN
    scale = next_scale(rounds)
    stiffening = 1.0 if sizes.searched_hull else _stiffening(rounds, scale)
    assembly = replace(old, tower=next_tower(last, may_shrink and calm, stiffening))
    control = sizes.control if last.stage is Stage.COARSE else sizes.control.improved(old.basis, last.verdict)
    reshaped = False
    if searched := sizes.searched_hull:
        hull, reshaped = searched.improved(last.verdict, stage is Stage.WHOLE, may_shrink)
        assembly = replace(assembly, hull=hull)
        if stage is Stage.WHOLE and last.stage is not Stage.WHOLE:
            control = Control()  # the hull is far from the one that was tuned for
    elif last.verdict.demands:
        assembly = replace(assembly, least_scale=scale, refit=next_refit(last, may_shrink and calm))
    lines = sizes.lines.improved(last.built.moored, last.verdict, may_shrink)
    before = (old.least_scale, old.refit, old.tower, sizes.lines, sizes.control)
    after = (assembly.least_scale, assembly.refit, assembly.tower, lines, control)
    return Sizes(assembly, lines, control), reshaped or before != after
