"""A record of a free decay."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from floatdeck.model.findings import Finding
from floatdeck.model.values import Array


@dataclass(frozen=True, eq=False)
class DecayRecord:
    """Time rises. The motions are numbered as in MOTIONS, and are in m and rad."""

    name: str
    time: Array  # s
    motions: Mapping[int, Array]
    notes: tuple[Finding, ...] = ()

    def enlarged(self, factor: float) -> DecayRecord:
        """With lengths `factor` times as great, by Froude's laws."""
        motions = {n: values * (factor if n < 3 else 1.0) for n, values in self.motions.items()}
        return replace(self, time=self.time * math.sqrt(factor), motions=motions)
