"""Build, judge, and let each part propose its next size, until every limit holds."""

from __future__ import annotations

import logging

from threadpoolctl import threadpool_limits

from floatdeck.design.basis import Basis
from floatdeck.design.judge.demands import NO_PLACES, demands_of
from floatdeck.design.judge.limits import NO_MEASURE, Check
from floatdeck.design.judge.verdict import judge
from floatdeck.design.methods.hull_method import HullMethod
from floatdeck.design.sizing import telling
from floatdeck.design.sizing.proposals import proposed
from floatdeck.design.sizing.sizes import Round, Sizes, equipped, first_sizes, moored
from floatdeck.design.sizing.stages import Stage, conditions_of
from floatdeck.errors import DesignError

_MOST_ROUNDS = 24
_MOST_COARSE, _MOST_WHOLE = 8, 7
_SMALL_SITE = 6  # conditions; so few are not worth thinning again
_PROGRESS = 0.02
_NEAR = 1.15  # a utilisation from which one more proposal usually lands within the limit
_LEAN = 0.8  # a line type under this in both ULS and FLS gets one more chance to shrink


def sized(basis: Basis, hull: HullMethod) -> list[Round]:
    """The rounds, of which the last meets every limit. Raises `DesignError` if none does."""
    rounds: list[Round] = []
    problem = None
    try:
        _run(first_sizes(basis, hull), rounds)
    except DesignError as found:
        problem = found
    # A leaner design may have failed after one that passed.
    passed = [n for n, one in enumerate(rounds, 1) if one.stage.is_final and not one.binding]
    if passed:
        return rounds[: passed[-1]]
    raise telling.failure(rounds, problem) if problem else telling.refusal(rounds)


def _run(sizes: Sizes, rounds: list[Round]) -> None:
    basis = sizes.assembly.basis
    stage = Stage.COARSE if basis.job.metocean else Stage.STEADY
    while len(rounds) < _MOST_ROUNDS:
        rounds.append(last := _judged(sizes, stage, rounds))
        logging.getLogger("floatdeck").debug("%s", telling.round_line(rounds))
        whole = sum(one.stage is Stage.WHOLE for one in rounds)
        may_shrink = not stage.is_final or (whole == 1 and not _is_lean(last))
        if whole == _MOST_WHOLE or (stage.is_final and not last.binding and not may_shrink):
            return
        stage = _next_stage(rounds)
        sizes, changed = proposed(rounds, stage, may_shrink)
        if not changed and last.stage.is_final:
            return
        if not changed and stage is Stage.COARSE:
            stage = _after_coarse(basis)


def _judged(sizes: Sizes, stage: Stage, rounds: list[Round]) -> Round:
    basis = sizes.assembly.basis
    built = moored(sizes, rounds[-1].built.moored.scale if rounds else basis.moment_scale)
    site = basis.job.metocean
    if site is None:
        return Round(stage, built, judge(basis, built.moored))
    built = equipped(built, stage)
    searched = sizes.searched_hull
    with threadpool_limits(1):  # the matrices are small, and threads only wait on each other
        conditions = conditions_of(basis, site, stage, built.moored.heading_along_a_line)
        submerged = searched.submerged if searched else NO_PLACES
        demands = demands_of(
            basis.analysed(built.deck),
            conditions,
            basis.case.safety,
            built.moored.is_taut,
            submerged,
            stage is Stage.COARSE,
        )
    own = searched.limits(demands) if searched else ()
    return Round(stage, built, judge(basis, built.moored, demands, own))


def _after_coarse(basis: Basis) -> Stage:
    site = basis.job.metocean
    return Stage.FINE if site and len(site.conditions) > _SMALL_SITE else Stage.WHOLE


def _next_stage(rounds: list[Round]) -> Stage:
    last = rounds[-1]
    if last.stage is not Stage.COARSE:
        return Stage.STEADY if last.stage is Stage.STEADY else Stage.WHOLE
    if last.built.sizes.searched_hull:  # its first round is by strip theory, and its second by panels
        return Stage.COARSE if len(rounds) < 2 else Stage.FINE
    excess = [_excess(one) for one in rounds[-2:]]
    stuck = len(excess) > 1 and abs(excess[0] - excess[1]) < _PROGRESS and excess[1] < NO_MEASURE
    if excess[-1] > _NEAR and not stuck and len(rounds) < _MOST_COARSE:
        return Stage.COARSE
    return _after_coarse(last.built.sizes.assembly.basis)


def _excess(one: Round) -> float:
    """The greatest utilisation that is worth another coarse round. Those give only a guess of fatigue."""
    rough = (Check.LINE_FATIGUE, Check.HULL_STEEL, Check.ROPE_STIFFNESS)
    return max((limit.utilisation for limit in one.binding if limit.check not in rough), default=0.0)


def _is_lean(last: Round) -> bool:
    sizes = last.built.sizes
    used: dict[str, float] = {}
    for limit in () if sizes.lines.is_given else last.verdict.of(Check.TENSION, Check.LINE_FATIGUE):
        used[limit.subject] = max(used.get(limit.subject, 0.0), limit.utilisation)
    return min(used.values(), default=1.0) > _LEAN and not sizes.searched_hull
