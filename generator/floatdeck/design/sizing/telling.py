"""What the loop says: each round, what it changed, and why it found no design."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from floatdeck.design.hull.refit import freeboard_of
from floatdeck.design.judge.coverage import coverage_findings
from floatdeck.design.judge.limits import Check, Limit, Part
from floatdeck.design.sizing.sizes import Round
from floatdeck.design.sizing.stages import Stage
from floatdeck.errors import DesignError
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.values import rounded

_SPARE = 0.02  # on a relaxed limit, since the rounds then take another course
_OTHER = {Part.LINES: "mooring", Part.TOWER: "tower", Part.CONTROLLER: "controller"}
_GIVEN = {Part.LINES: "The mooring was not sized", Part.WALLS: "The walls were not sized"}


def _lines(one: Round) -> str:
    holding = one.built.moored.station_keeping
    sizes = [f"{holding.diameter_mm:g} mm {holding.grade or ''}".strip()] if holding.diameter_mm else []
    sizes += [f"{holding.polyester_diameter_mm:g} mm"] if holding.polyester_diameter_mm else []
    return f"{holding.anchors} {holding.kind} lines" + (f" of {' and '.join(sizes)}" if sizes else "")


def round_line(rounds: Sequence[Round]) -> str:
    last = rounds[-1]
    built = last.built
    tower = built.sizes.assembly.tower
    freeboard = freeboard_of(built.deck.floater)
    worst = sorted(last.verdict.limits, key=lambda one: -one.utilisation)[:3]
    return (
        f"Round {len(rounds)}, on {last.stage}: scale {built.moored.scale:g},"
        f" {built.moored.analysis.hull.volume:,.0f} m³"
        + (f", freeboard {freeboard:.1f} m" if freeboard else "")
        + f", tower {tower.diameter:g} × {tower.wall:g}, {_lines(last)} at"
        f" {built.moored.station_keeping.pretension_n / 1e3:,.0f} kN. Utilisation: "
        + "; ".join(f"{one.name} {one.utilisation:.2f}" for one in worst)
        + "."
    )


def _span(values: Sequence[float], form: str) -> str:
    low, high = (format(end(values), form) for end in (min, max))
    return low if low == high else f"{low} to {high}"


def _lines_tried(rounds: Sequence[Round]) -> Iterator[str]:
    holdings = [one.built.moored.station_keeping for one in rounds]
    for anchors, kind in dict.fromkeys((one.anchors, one.kind) for one in holdings):
        alike = [one for one in holdings if (one.anchors, one.kind) == (anchors, kind)]
        sizes = [one.diameter_mm for one in alike if one.diameter_mm]
        ropes = [one.polyester_diameter_mm for one in alike if one.polyester_diameter_mm]
        said = [f"{_span(sizes, 'g')} mm"] if sizes else []
        said += [f"rope of {_span(ropes, 'g')} mm"] if ropes else []
        yield f"{anchors} {kind} lines" + (f" of {' and '.join(said)}" if said else "")


def _tried(rounds: Sequence[Round], part: Part) -> str:
    """The sizes of this part that the rounds had."""
    built = [one.built for one in rounds]
    basis = built[0].sizes.assembly.basis
    if part is Part.LINES:
        return ", and ".join(_lines_tried(rounds))
    if part is Part.CASE:
        return f"a hub height of {basis.hub_height:.1f} m in {basis.site.depth:g} m of water, as the case has them"
    if part is Part.TOWER and (basis.case.tower.widening or basis.case.tower.thickening):
        return "only the tower that the case states; without tower.widening and tower.thickening it is sized"
    if part is Part.TOWER:
        towers = [one.sizes.assembly.tower for one in built]
        diameters = _span([one.diameter for one in towers], ".2f")
        walls = _span([one.wall for one in towers], ".2f")
        return f"towers of {diameters} times the diameter and {walls} times the wall"
    if part is Part.CONTROLLER:
        if basis.case.controller.gains:
            return "only the gains that the case states; without controller.gains they are searched"
        return "a search of the gains" if any(one.sizes.control.gains for one in built) else "one tuning"
    if built[0].sizes.searched_hull:
        return "the hull's sizes within the bounds under least_cost"
    scales = f"scale {_span([one.moored.scale for one in built], '.2f')}"
    scales += "" if basis.scale_may_grow else ", which the case fixes"
    heights = [height for one in built if (height := freeboard_of(one.deck.floater))]
    return (
        f"{scales}, with a freeboard of {_span(heights, '.1f')} m"
        if part is Part.FREEBOARD and heights
        else scales
    )


def _relaxation(limit: Limit) -> str:
    lacking = math.ceil(10 * (limit.limit - limit.value) + 1) / 10
    if limit.check in (Check.BLADE_TIPS, Check.BLADE_AIR_GAP):
        return f"hub_height raised by {lacking:g} m"
    if limit.check is Check.GROUNDING and limit.relaxed is None:
        return f"{lacking:g} m more depth"
    if limit.relaxed is None:  # no key moves this limit in proportion
        return (
            f"another {_OTHER.get(limit.check.part, 'hull')}, since no key relaxes the limit on {limit.name}"
        )
    higher = limit.value > limit.limit
    if limit.check in (Check.AIR_GAP, Check.BARE_COLUMNS, Check.IMMERSION):
        value = math.floor(10 * limit.relaxed - 2) / 10
    else:
        value = limit.relaxed * (1 + _SPARE if higher else 1 - _SPARE)
    return f"{limit.check.key} at {rounded(value, 3):g}"


def refusal(rounds: Sequence[Round]) -> DesignError:
    """It names every limit that binds, the worst first, what was tried, and the least relaxation that would do."""
    judged = [one for one in rounds if one.stage is rounds[-1].stage and one.binding]
    judged = judged[1:] if judged[0] is rounds[0] and len(judged) > 1 else judged  # its sizes are a guess
    nearest = min(judged, key=lambda one: sum(math.log(limit.utilisation) for limit in one.binding))
    missed = sorted(nearest.binding, key=lambda limit: -limit.utilisation)
    tried = dict.fromkeys(_tried(rounds, limit.check.part) for limit in missed)
    relaxed = {limit.check.key: _relaxation(limit) for limit in reversed(missed)}
    message = (
        f"{'; '.join(limit.breach for limit in missed)}. Tried: {'; '.join(tried)}. The nearest design, at scale"
        f" {nearest.built.moored.scale:g}, would pass with {' and '.join(reversed(relaxed.values()))}; relax that, or"
        " choose another floater or site"
    )
    return DesignError(message, key=missed[0].check.key)


def failure(rounds: Sequence[Round], problem: DesignError) -> DesignError:
    """Sizes that could not be built are only a symptom, if a missed limit called for them."""
    if not rounds or not rounds[-1].binding or rounds[-1].stage is Stage.STEADY:
        return problem
    found = refusal(rounds)
    return DesignError(
        f"{found.message}. With the next sizes, {problem.message.rsplit('; ', 1)[0]}", key=found.key
    )


def _changes(rounds: Sequence[Round]) -> Iterator[str]:
    built = rounds[-1].built
    assembly = built.sizes.assembly
    options = assembly.basis.case.hull
    first = rounds[0].built.moored.scale
    if built.moored.scale > first and built.moored.scale == assembly.least_scale:
        reasons = {one.name for earlier in rounds for one in earlier.binding if one.check.part is Part.SCALE}
        why = " and ".join(sorted(reasons)) or "the air gap"
        yield f"The scale was raised from {first:g} to {built.moored.scale:g}, for {why}."
    own = freeboard_of(assembly.hull.floater(built.moored.scale))
    if own and assembly.refit.freeboard > own and options.freeboard_m is None:
        yield f"The freeboard was raised from {own:.1f} to {assembly.refit.freeboard:.1f} m, for the air gap."
    if assembly.refit.walls and options.walls is None:
        walls = ", ".join(f"{factor - 1:.0%} in the {role}" for role, factor in assembly.refit.walls)
        yield f"The walls were thickened for strength, by {walls}."


def findings(rounds: Sequence[Round]) -> Iterator[Finding]:
    """Of the last round, which is the design."""
    verdict = rounds[-1].verdict
    for limit in verdict.limits:
        if limit.is_missed:
            key = "" if limit.relaxed is None else f", and misses {limit.check.key}"
            yield warning("limit-missed", f"{_GIVEN[limit.check.part]}{key}: {limit.breach}.")
    for what, why in verdict.unjudged:
        yield warning("limit-not-judged", f"{what} could not be judged: {why}.")
    if verdict.demands:
        yield from (note("hull-resized", change) for change in _changes(rounds))
    yield from coverage_findings(rounds[-1].built.sizes.assembly.basis, rounds[-1].built.moored.analysis)
