"""The difference between two decks: what it does to the physics, and which inputs make it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from floatdeck.checks.key_figures import FIGURES
from floatdeck.checks.program_changes import other_library, program_changes
from floatdeck.checks.result import Check
from floatdeck.checks.rules import relative_to
from floatdeck.diffs.changes import FOLLOWS, Change, Rules, Tolerance, worst_departure
from floatdeck.diffs.pairs import Pair, numbers_in, pairs_of
from floatdeck.diffs.potential_flow import potential_changes, scale_votes
from floatdeck.errors import InputError
from floatdeck.model.deck import INITIAL_MOTIONS, Deck
from floatdeck.model.findings import Finding
from floatdeck.model.values import Array, is_number, rounded

Tolerances = Mapping[str, float | tuple[float, float]]
# These have dimensions, but are chosen for the run and not for the hull.
_FREE_CHOICES = (
    *INITIAL_MOTIONS,
    "dtM",
    "dtIC",
    "TmaxIC",
    "dtOut",
    "kBot",
    "cBot",
    "ExctnCutOff",
    "PtfmYCutOff",
    "RdtnTMax",
    "Members.MDivSize",
)
_FAMILIES = re.compile(r"PC_GS_|\w+Sh(?=\()")
_MOORING = ("MoorDyn", "MAP++")


@dataclass(frozen=True)
class Diff:
    """What differs between two decks, as `floatdeck.diff` returns it.

    Attributes:
        changes: The inputs that differ, each a `Change`.
        scale: The ratio of new to old lengths, if three or more of the hull's inputs agree on one, or None.
        unscaled: The floater's inputs that stayed as they were, although Froude scaling would change them.

    Example:
        >>> result = floatdeck.diff("iti-barge", floatdeck.upscale("iti-barge", scale=1.1))
        >>> result.same, round(result.scale, 3)
        (False, 1.1)
    """

    old: Deck = field(repr=False)
    new: Deck = field(repr=False)
    changes: tuple[Change, ...]
    scale: float | None
    unscaled: tuple[Change, ...]
    _check: Callable[[Deck], Check] = field(repr=False, compare=False)

    @property
    def same(self) -> bool:
        """Whether no input differs by more than its tolerance."""
        return not self.changes

    @cached_property
    def program_changes(self) -> tuple[Finding, ...]:
        """Where the two decks' versions of OpenFAST, or their controllers, run the same inputs differently."""
        versions = (self.old.provenance.version, self.new.provenance.version)
        found = {
            one.message: relative_to(deck, one)
            for deck in (self.old, self.new)
            for one in program_changes(deck, *versions)
        }
        return (*found.values(), *other_library(self.old, self.new))

    @cached_property
    def checks(self) -> tuple[Check, Check]:
        """The checks of both decks, which hold the consequences of the changes."""
        return self._check(self.old), self._check(self.new)

    def to_dict(self) -> dict[str, Any]:
        """The plain values that `floatdeck diff --json` prints."""
        old, new = (one.to_dict() for one in self.checks)
        return {
            "format_version": 1,
            "same": self.same,
            "scale": self.scale,
            "consequences": [
                {"figure": f.label, "unit": f.unit, "old": f.value(old), "new": f.value(new)} for f in FIGURES
            ],
            "changes": [asdict(change) for change in self.changes],
            "unscaled": [asdict(change) for change in self.unscaled],
            "program_changes": [asdict(found) for found in self.program_changes],
        }


def _numeric(pair: Pair) -> tuple[Array, Array] | None:
    old, new = numbers_in(pair.old), numbers_in(pair.new)
    return (old, new) if old is not None and new is not None and old.shape == new.shape and old.size else None


def _unequal(old: Any, new: Any, tolerance: Tolerance) -> bool:
    if is_number(old) and is_number(new):
        # Switches and counts are exact, whatever the tolerance; a large whole number is a measure.
        exact = (
            isinstance(old, int)
            and isinstance(new, int)
            and max(abs(old), abs(new)) <= 20
            and tolerance.absolute < 1
        )
        return bool(old != new if exact else tolerance.beyond(old, new, max(abs(old), abs(new))))
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) != len(new) or any(_unequal(a, b, tolerance) for a, b in zip(old, new, strict=True))
    if isinstance(old, str) and isinstance(new, str):
        return old.lower() != new.lower()
    return bool(old != new)


def _powers(pair: Pair, values: Array) -> Array | None:
    """Each value's Froude power, for an input of the floater or its mooring that has one."""
    dimension = pair.dimension
    if dimension is None or not dimension.power_at() or pair.key in _FREE_CHOICES:
        return None
    if values.ndim == 2 and pair.rows is None:
        return np.array(
            [[dimension.power_at(i, j) for j in range(values.shape[1])] for i in range(values.shape[0])]
        )
    switched_off = (values < 0) & (pair.key.endswith(".BA") or dimension.unit == "Hz")
    return np.where(switched_off, 0.0, dimension.power_at())


def find_scale(pairs: Sequence[Pair], more_votes: Sequence[float]) -> float | None:
    """The length scale on which most of the hull's inputs agree, if that is not 1."""
    votes = list(more_votes)
    for pair in pairs:
        values = _numeric(pair) if pair.module not in _MOORING else None
        powers = _powers(pair, values[0]) if values else None
        if values and powers is not None and (usable := (values[0] * values[1] > 0) & (powers != 0)).any():
            votes.append(float(np.median((values[1][usable] / values[0][usable]) ** (1 / powers[usable]))))
    agreeing = max(
        ([other for other in votes if abs(other / vote - 1) < FOLLOWS / 2] for vote in votes),
        key=len,
        default=[],
    )
    if len(agreeing) < 3 or abs((scale := float(np.median(agreeing))) - 1) < FOLLOWS / 2:
        return None
    return rounded(scale, 6)


def _described(pair: Pair, scale: float | None, tolerance: Tolerance) -> Change:
    change = Change(pair.module, pair.key, pair.old, pair.new, pair.unit)
    if pair.summary:
        return replace(change, old="one file", new="another", detail=f"{pair.summary} differs")
    if values := _numeric(pair):
        old, new = values
        ratios = new[old != 0] / old[old != 0]
        if ratios.size and np.ptp(ratios) <= FOLLOWS * abs(ratios.mean()) and not new[old == 0].any():
            change = replace(change, ratio=rounded(float(np.median(ratios))))
        if scale and (powers := _powers(pair, old)) is not None and (old * powers).any():
            lead = float(powers.ravel()[np.abs(old * (powers != 0)).argmax()])
            change = replace(change, froude_power=lead, departure=worst_departure(old * scale**powers, new))
    if pair.rows is not None:
        moved = [
            n for n, (a, b) in enumerate(zip(pair.old, pair.new, strict=True)) if _unequal(a, b, tolerance)
        ] or list(range(len(pair.rows)))
        old_cells, new_cells = (
            tuple(side[n] for n in moved) if len(moved) > 1 else side[moved[0]]
            for side in (pair.old, pair.new)
        )
        detail = f"row {pair.rows[moved[0]]}" if len(moved) == 1 else f"{len(moved)} of {len(pair.rows)} rows"
        change = replace(change, old=old_cells, new=new_cells, detail=detail)
    return change


def _gathered(changes: Sequence[Change]) -> Iterator[Change]:
    """A gain schedule, or a mode shape, as one entry."""

    def family(change: Change) -> tuple[str, str]:
        found = _FAMILIES.match(change.key)
        return change.module, found[0] if found else change.key

    for (module, name), group in groupby(changes, key=family):
        members = list(group)
        if len(members) == 1:
            yield members[0]
        elif name == "PC_GS_":
            old, new = ({one.key: getattr(one, side) for one in members} for side in ("old", "new"))
            yield Change(module, ", ".join(old), old, new, detail="the gain schedule")
        else:
            yield Change(
                module,
                name,
                tuple(one.old for one in members),
                tuple(one.new for one in members),
                detail="a mode shape",
            )


def _tolerance(value: float | tuple[float, float], absolute: float, key: str) -> Tolerance:
    tolerance = Tolerance(*value) if isinstance(value, tuple) else Tolerance(value, absolute)
    if not all(math.isfinite(part) and part >= 0 for part in tolerance):
        raise InputError("a tolerance must be a number from 0 up", key=key)
    return tolerance


def rules_of(
    rtol: float, atol: float, tolerances: Tolerances | None, ignore: Sequence[str], module: str | None = None
) -> Rules:
    per_key = {key: _tolerance(value, atol, key) for key, value in (tolerances or {}).items()}
    ignored = [ignore] if isinstance(ignore, str) else ignore
    return Rules(_tolerance((rtol, atol), atol, "rtol"), per_key, ignored, module)


def difference(
    old: Deck,
    new: Deck,
    rtol: float,
    atol: float,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
    module: str | None = None,
    *,
    check: Callable[[Deck], Check],
) -> Diff:
    """The difference of two decks. `check` is called only if its consequences are asked for."""
    rules = rules_of(rtol, atol, tolerances, ignore, module)
    pairs = list(pairs_of(old, new))
    scale = find_scale(pairs, list(scale_votes(old, new)))
    judged = []
    for pair in pairs:
        tolerance = rules.tolerance(pair.module, pair.key)
        differs = _unequal(pair.old, pair.new, tolerance)
        if differs or (scale and pair.dimension):
            judged.append((_described(pair, scale, tolerance), differs))
    hydrodynamic = list(potential_changes(old, new, scale, rules))
    modules = dict.fromkeys(
        [*(pair.module for pair in pairs), *(change.module for change, _ in hydrodynamic)]
    )
    if module and not any(name.lower().startswith(module.lower()) for name in modules):
        raise InputError(
            f"the decks share no module {module}; choose from {', '.join(modules)}", key="module"
        )
    kept = [
        (change, differs)
        for change, differs in (*judged, *hydrodynamic)
        if rules.covers(change.module, change.key)
    ]
    kept.sort(key=lambda one: list(modules).index(one[0].module))
    unscaled = tuple(change for change, differs in kept if not differs and change.departure)
    return Diff(
        old, new, tuple(_gathered([change for change, differs in kept if differs])), scale, unscaled, check
    )
