"""What a calibration gives."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.values import Array


class Curves(NamedTuple):
    """One released motion, in s and in m or deg, at the deck's scale."""

    time: Array
    record: Array
    before: Array
    after: Array


@dataclass(frozen=True)
class Calibration:
    """A deck fitted to free decays, as `floatdeck.calibrate` returns it.

    Attributes:
        deck: The calibrated `Deck`.
        inputs: Each fitted input's `key`, `unit`, `before`, `after` and `uncertainty` (one standard error).
        decays: For each released motion of each record, its release, and its period and damping in the
            `record`, and in the deck `before` and `after`. docs/calibrate.md describes the keys.
        curves: For each of `decays`, the arrays `time`, `record`, `before` and `after`.
        findings: The warnings and notes, each a `Finding`.

    Example:
        >>> import numpy as np
        >>> time = np.arange(0, 80, 0.1)
        >>> record = {"Time": time, "Yaw": 3 * np.exp(-0.04 * time) * np.cos(2 * np.pi * time / 8)}
        >>> round(floatdeck.calibrate("oc3-spar", [record], fit=["AddCLin"]).decays[0]["after"]["period_s"], 1)
        8.0
    """

    deck: Deck = field(repr=False)
    inputs: list[dict[str, Any]]
    decays: list[dict[str, Any]]
    curves: list[Curves] = field(repr=False)
    findings: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        """The plain values of calibration.json."""
        findings = [asdict(found) for found in self.findings]
        return {"format_version": 1, "inputs": self.inputs, "decays": self.decays, "findings": findings}
