"""Potential-flow data compared as dimensional coefficients, one line for each kind."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from floatdeck.diffs.changes import FOLLOWS, Change, Rules
from floatdeck.model.deck import Deck
from floatdeck.model.dimensions.froude import scale_state_space
from floatdeck.model.hull.potential_flow import COLUMNS, Coefficients, PotentialFlow, StateSpace
from floatdeck.model.values import Array, rounded

_PRINTED = 2e-6  # of a block's peak: what seven digits can lose


class Quantity(NamedTuple):
    """Values by row, with rows in a fixed order. Water density is left out, since it is compared by itself."""

    name: str
    unit: str
    periods: Array
    labels: Array  # headings and modes
    values: Array  # rows × (1, or real and imaginary)
    powers: Array
    to_si: float


def _quantities(table: Coefficients, name: str, length: float, deck: Deck) -> Iterator[Quantity]:
    columns, density = COLUMNS[name], deck.site.water_density
    keys = table.rows[:, : columns.modes[-1] + 1]
    order = np.lexsort(keys.T[::-1])
    rows, powers, count = table.rows[order], table.powers(columns)[order], len(columns.periods)
    shared, factor = (rows[:, :count], keys[order, count:]), (length**powers)[:, None]
    if name == "1":
        omega = 2 * np.pi / np.where(rows[:, :1] > 0, rows[:, :1], np.inf)
        yield Quantity(".1 added mass", "kg", *shared, rows[:, 3:4] * factor, powers, density)
        yield Quantity(".1 damping", "N s/m", *shared, rows[:, 4:5] * factor * omega, powers - 0.5, density)
    else:
        unit = "N/m" if name in ("hst", "3") else "N/m²"
        yield Quantity(
            f".{name} {columns.meaning}",
            unit,
            *shared,
            rows[:, list(columns.values[-2:])] * factor,
            powers,
            density * deck.site.gravity,
        )


def period_ratio(old: Array, new: Array) -> float | None:
    """The one factor between two lists of periods, if there is one."""
    finite = old > 0
    if old.shape != new.shape or not np.array_equal(finite, new > 0):
        return None
    ratios = new[finite] / old[finite]
    return 1.0 if not ratios.size else float(ratios.mean()) if np.ptp(ratios) < 2e-4 * ratios.mean() else None


def _peak(quantity: Quantity) -> float:
    """Of the translations, whose unit is shown."""
    first = quantity.values[quantity.powers == quantity.powers.min()]
    return float(np.linalg.norm(first, axis=1).max())


def _miss(old: Quantity, new: Quantity, scale: float) -> float:
    """The worst error of the new values against the scaled old, as a share of the peak of their kind."""
    expected = old.values * (scale**old.powers)[:, None]
    sizes = np.linalg.norm(expected, axis=1)
    blocks = [old.powers == power for power in np.unique(old.powers)]
    shares = []
    for block in blocks:
        errors = np.linalg.norm(new.values[block] - expected[block], axis=1)
        larger = np.linalg.norm(new.values[block][errors.argmax()]) >= sizes[block][errors.argmax()]
        shares.append(
            errors.max() / max(sizes[block].max(), 1e-6 * sizes.max(), 1e-300) * (1 if larger else -1)
        )
    return float(max(shares, key=abs))


def _change(
    module: str, old: Quantity, new: Quantity, scale: float | None, rules: Rules
) -> tuple[Change, bool]:
    """The pair as a change, and whether it is one."""
    stretch = period_ratio(old.periods, new.periods) if np.array_equal(old.labels, new.labels) else None
    before, after, tolerance = _peak(old), _peak(new), rules.tolerance(module, old.name)
    allowed = max(tolerance.relative, _PRINTED) + tolerance.absolute / max(before * old.to_si, 1e-300)
    departure, detail, differs = None, "peak; the periods, headings or modes differ", True
    if stretch:
        differs = abs(stretch - 1) > allowed or abs(_miss(old, new, 1.0)) > allowed
        detail = (
            f"peak; periods × {stretch:.5g}"
            if abs(stretch - 1) > allowed
            else f"peak; values differ by up to {abs(_miss(old, new, 1.0)):.2%} of it"
        )
    if stretch and scale:
        departure = max(
            _miss(old, new, scale), (stretch / math.sqrt(scale) - 1) * bool(old.periods.size), key=abs
        )
        departure *= abs(departure) > FOLLOWS
    power = None if departure is None else float(old.powers.min())
    return (
        Change(
            module,
            old.name,
            rounded(before * old.to_si),
            rounded(after * new.to_si),
            old.unit,
            after / before if before else None,
            power,
            departure,
            detail,
        ),
        differs,
    )


def _state_space_miss(old: StateSpace, new: StateSpace) -> float:
    if (old.states_per_mode, old.heading) != (new.states_per_mode, new.heading):
        return math.inf
    pairs = [
        (np.array(a), np.array(b))
        for a, b in (
            (old.a, new.a),
            (old.b, new.b),
            (old.c, new.c),
            ([[old.time_shift or 0]], [[new.time_shift or 0]]),
        )
    ]
    return max(
        (
            float((np.abs(b - a).max(axis=1) / np.maximum(np.abs(a).max(axis=1), 1e-300)).max())
            if a.shape == b.shape
            else math.inf
        )
        for a, b in pairs
    )


def _solutions(deck: Deck) -> list[tuple[PotentialFlow, float]]:
    return (
        list(zip(deck.floater.potential_flow, deck.floater.hydro["WAMITULEN"], strict=False))
        if deck.floater.hydro
        else []
    )


def scale_votes(old: Deck, new: Deck) -> Iterator[float]:
    for (before, _), (after, _) in zip(_solutions(old), _solutions(new), strict=False):
        if stretch := period_ratio(*(2 * np.pi / data.frequencies("1") for data in (before, after))):
            yield stretch**2


def potential_changes(
    old: Deck, new: Deck, scale: float | None, rules: Rules
) -> Iterator[tuple[Change, bool]]:
    """Each kind of coefficient, and whether it differs."""
    both = list(zip_longest(_solutions(old), _solutions(new)))
    for n, (first, second) in enumerate(both, 1):
        module = f"WAMIT({n})" if len(both) > 1 else "WAMIT"
        if first is None or second is None:
            continue  # PotMod or NBody tells
        (before, old_length), (after, new_length) = first, second
        if before == after and old_length != new_length:
            yield (
                Change(
                    "HydroDyn",
                    "WAMITULEN",
                    old_length,
                    new_length,
                    "m",
                    new_length / old_length,
                    detail="with the same files, so every coefficient changes",
                ),
                True,
            )
            continue
        for name in dict.fromkeys([*before.tables, *before.state_spaces, *after.tables, *after.state_spaces]):
            if name in before.tables and name in after.tables:
                sides = (
                    _quantities(before.tables[name], name, old_length, old),
                    _quantities(after.tables[name], name, new_length, new),
                )
                yield from (_change(module, a, b, scale, rules) for a, b in zip(*sides, strict=True))
            elif name in before.state_spaces and name in after.state_spaces:
                a, b, key = before.state_spaces[name], after.state_spaces[name], f".{name} state space"
                miss = min(_state_space_miss(scale_state_space(a, scale), b), 1.0) if scale else None
                change = Change(
                    module,
                    key,
                    len(a.a),
                    len(b.a),
                    "states",
                    None,
                    None if miss is None else -0.5,
                    miss and miss * (miss > FOLLOWS),
                    "its matrices differ",
                )
                yield change, _state_space_miss(a, b) > max(rules.tolerance(module, key).relative, _PRINTED)
            else:
                present = [
                    "present" if name in (*data.tables, *data.state_spaces) else None
                    for data in (before, after)
                ]
                yield Change(module, f".{name} file", *present), True  # type: ignore[arg-type]
