"""Which limits and bounds hold the cost up, and what easing each would save."""

from __future__ import annotations

import math
from collections.abc import Iterator

from floatdeck.design.least_cost.layout import Sizes
from floatdeck.design.least_cost.problem import Problem
from floatdeck.design.least_cost.search import AIM, WIDEST, Bounds, cheapest
from floatdeck.design.methods.hull_method import Saving
from floatdeck.model.case import Case
from floatdeck.model.findings import Finding, warning

EASED = 0.05
_BINDS = 0.005  # a share this near its aim


def _at_bounds(sizes: Sizes, bounds: Bounds) -> Iterator[tuple[str, int]]:
    """Each size that lies on a bound, with 0 for its least and 1 for its greatest."""
    for name, ends in bounds.items():
        for side, end in enumerate(ends):
            if end and math.isclose(getattr(sizes, name), end, rel_tol=2e-3):
                yield name, side


def savings(problem: Problem, sizes: Sizes, bounds: Bounds) -> tuple[Saving, ...]:
    """By searching again with each in turn eased by a twentieth, the greatest saving first."""
    if all(low == high for low, high in bounds.values()):
        return ()
    best = cheapest(problem, sizes, bounds)
    cost, shares, rules = problem.judged(best.sizes)
    binding = [
        name
        for aim, some in ((AIM, shares), (1.0, rules))
        for name, share in some.items()
        if share > aim - _BINDS
    ]
    eased = {name: cheapest(problem, best.sizes, bounds, {name: 1 + EASED}) for name in binding}
    for name, side in _at_bounds(best.sizes, bounds):
        low, high = bounds[name]
        wider = (low, high * (1 + EASED)) if side else (low * (1 - EASED), high)
        eased[f"{('least', 'greatest')[side]} {name}"] = cheapest(
            problem, best.sizes, {**bounds, name: wider}
        )
    saved = {name: cost - problem.judged(found.sizes)[0] for name, found in eased.items()}
    rows = sorted(((max(money, 0.0), name) for name, money in saved.items()), reverse=True)
    return tuple(Saving(limit=name, saving_eur=round(money, -3), share=money / cost) for money, name in rows)


def range_findings(case: Case, sizes: Sizes, bounds: Bounds) -> Iterator[Finding]:
    """A size that no limit held, and that ran to the greatest for which the models are meant."""
    for name, side in _at_bounds(sizes, bounds):
        if side and bounds[name][1] == WIDEST[name][1] and getattr(case.least_cost.max, name) is None:
            message = (
                f"No limit holds {name}, which ran to {WIDEST[name][1]:g}, the end of the search's range. Bound it"
                " under least_cost.max."
            )
            yield warning("size-unbounded", message)
