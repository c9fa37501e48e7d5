"""What differs between the outputs of two runs, or of two studies."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from floatdeck.checks.loads.channels import FIGURES, Channels, plain
from floatdeck.checks.loads.simulated_tables import number
from floatdeck.diffs.changes import Rules
from floatdeck.formats.outputs import Output
from floatdeck.model.values import Array
from floatdeck.similarity.channel_units import unit_of

SERIES = "RMS of the difference"
_OF_THE_SOLVER = ("ConvIter", "ConvError", "NumUJac")
_STD = FIGURES.index("std")
_NOISE = 1e-6  # of the greatest value in the same unit


@dataclass(frozen=True)
class OutputChange:
    """`old` is at the new output's scale, and in its unit. None is a figure that one side lacks."""

    load_case: str
    channel: str
    unit: str
    figure: str
    old: float | None
    new: float | None
    share: float | None  # the change, over what the tolerance is relative to


@dataclass
class OutputDiff:
    """The attributes are the keys of `floatdeck diff --json` for outputs; see docs/results.md.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("a.out").write_text("Time Load\\n(s) (kN)\\n0 0\\n1 2\\n")
        >>> floatdeck.diff_outputs("a.out", "a.out").same
        True
    """

    scale: float
    compared: int = 0  # channels
    changes: list[OutputChange] = field(default_factory=list)
    lacking: list[str] = field(default_factory=list)  # what one side has not, as sentences
    not_compared: list[str] = field(default_factory=list)  # channels whose unit has no Froude law

    @property
    def same(self) -> bool:
        """Whether both have the same channels and runs, and all figures are within the tolerances."""
        return not (self.changes or self.lacking)

    def to_dict(self) -> dict[str, Any]:
        """The plain values that `floatdeck diff --json` prints."""
        return {"format_version": 1, "same": self.same, **asdict(self)}


def at_scale(output: Output, scale: float) -> Output:
    """By Froude's laws. A channel of an unknown unit stays as it is."""
    powers = np.array([unit.froude_power if (unit := unit_of(name)) else 0.0 for name in output.units])
    return replace(output, time=output.time * math.sqrt(scale), slopes=output.slopes / scale**powers)


def _conversion(old: str, new: str) -> float | None:
    first, second = unit_of(old), unit_of(new)
    if first and second and first.bases == second.bases:
        return first.size / second.size
    return 1.0 if old == new else None


class Comparison:
    def __init__(self, rules: Rules, scale: float) -> None:
        self.rules, self.result = rules, OutputDiff(scale)

    def lacks(self, sentence: str) -> None:
        if sentence not in self.result.lacking:
            self.result.lacking.append(sentence)

    def _pairs(self, old: Channels, new: Channels) -> Iterator[tuple[int, int, float]]:
        """The row of each channel on both sides, and the factor from the old unit to the new."""
        olds, news = (
            {
                name.lower(): n
                for n, name in enumerate(side.names)
                if self.rules.covers("", name) and name not in _OF_THE_SOLVER
            }
            for side in (old, new)
        )
        for label, side, own, other in (("old", old, olds, news), ("new", new, news, olds)):
            if alone := [side.names[n] for name, n in own.items() if name not in other]:
                self.lacks(f"Only the {label} output has {', '.join(alone)}.")
        for first, second in ((n, news[name]) for name, n in olds.items() if name in news):
            name, factor = new.names[second], _conversion(old.units[first], new.units[second])
            if factor is None:
                self.lacks(f"{name} was in {old.units[first]}, and is in {new.units[second]}.")
            elif self.result.scale != 1 and unit_of(old.units[first]) is None:
                self.result.not_compared += [name] * (name not in self.result.not_compared)
            else:
                yield first, second, factor

    def judge(self, load_case: str, channel: str, unit: str, figure: str, pair: Array, size: float) -> None:
        old, new = pair.tolist()
        tolerance = self.rules.tolerance("", channel)
        if (
            math.isnan(old) != math.isnan(new)
            or abs(new - old) > tolerance.absolute + tolerance.relative * size
        ):
            share = plain((new - old) / size) if size else None
            self.result.changes.append(
                OutputChange(load_case, channel, unit, figure, plain(old), plain(new), share)
            )

    def add(
        self, load_case: str, old: Channels, new: Channels, outputs: tuple[Output, Output] | None = None
    ) -> None:
        """A figure near zero, such as a mean, is judged against the channel's σ. With `outputs`, their series too."""
        greatest: dict[str, float] = {}
        for unit, row in zip(new.units, np.nan_to_num(np.abs(new.figures)), strict=True):
            greatest[unit] = max(greatest.get(unit, 0.0), float(row.max()))
        for first, second, factor in self._pairs(old, new):
            name, unit = new.names[second], new.units[second]
            both = np.array([factor * old.figures[first], new.figures[second]])
            magnitudes = np.nan_to_num(np.abs(both)).max(axis=0)
            self.result.compared += 1
            if magnitudes.max() <= _NOISE * greatest[unit] and np.isnan(both[0, 0]) == np.isnan(both[1, 0]):
                continue
            floor = max(magnitudes[_STD], _NOISE * greatest[unit] / max(self.rules.default.relative, 1e-2))
            for n, figure in enumerate(FIGURES):
                self.judge(load_case, name, unit, figure, both[:, n], max(magnitudes[n], floor))
            if outputs:
                before = factor * outputs[0].values(outputs[0].columns[old.names[first]])
                apart = _rms(
                    outputs[0].time, before, outputs[1].time, outputs[1].values(outputs[1].columns[name])
                )
                if math.isfinite(apart):
                    spread = max(float(np.ptp(before)), floor)
                    self.judge(load_case, name, unit, SERIES, np.array([0.0, apart]), spread)


def _rms(old_time: Array, old: Array, new_time: Array, new: Array) -> float:
    """At the times of the coarser record that both have."""
    coarser = max((old_time, new_time), key=lambda time: time[1] - time[0])
    shared = coarser[
        (coarser >= max(old_time[0], new_time[0])) & (coarser <= min(old_time[-1], new_time[-1]))
    ]
    apart = np.interp(shared, new_time, new) - np.interp(shared, old_time, old)
    return math.sqrt(float(np.mean(apart**2))) if len(shared) else math.nan


def change_rows(diff: OutputDiff) -> list[list[str]]:
    """For each channel of each load case: its mean, σ and DEL if they changed, or else its greatest change."""
    by_channel: dict[tuple[str, str], list[OutputChange]] = {}
    for change in diff.changes:
        by_channel.setdefault((change.load_case, change.channel), []).append(change)
    rows = [["load case", "channel", "", "figure", "old", "new", "change"]]
    for changes in by_channel.values():
        usual = [one for one in changes if one.figure in ("mean", "std", "DEL m=4")]
        for one in usual or [max(changes, key=lambda one: abs(one.share or math.inf))]:
            share = "-" if one.share is None else f"{100 * one.share:+.3g} %"
            rows.append(
                [one.load_case, one.channel, one.unit, one.figure, number(one.old), number(one.new), share]
            )
    return rows if any(change.load_case for change in diff.changes) else [row[1:] for row in rows]


def verdict(diff: OutputDiff) -> str:
    differing = len({(change.load_case, change.channel) for change in diff.changes})
    scaled = f" The old output was scaled by {diff.scale:g}." * (diff.scale != 1)
    unknown = f" These have no known unit, and are not compared: {', '.join(diff.not_compared)}."
    head = f"The outputs differ, in {differing} of" if not diff.same else "The outputs are the same in all"
    return (
        " ".join([*diff.lacking, f"{head} {diff.compared} compared channels."])
        + scaled
        + unknown * bool(diff.not_compared)
    )
