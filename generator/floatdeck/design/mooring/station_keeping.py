"""How a moored design fares at peak thrust from every heading, and which limits it misses."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from floatdeck.errors import DesignError
from floatdeck.model.case_limits import Limits
from floatdeck.model.mooring.objects import Objects
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.modes import mass_matrix
from floatdeck.physics.mooring.lines import EARTH


@dataclass(frozen=True)
class StationKeeping:
    """The `mooring` object of summary.json."""

    anchors: int
    length_m: float  # of line for each anchor
    mass_kg: float
    anchor_radius_m: float | None
    fairlead_radius_m: float | None
    pretension_n: float
    greatest_tension_n: float
    greatest_offset_m: float
    anchor_uplift_n: float
    loaded_surge_period_s: float
    kind: str = ""
    diameter_mm: float | None = None
    grade: str | None = None
    breaking_load_n: float | None = None
    # These are known for a spread mooring that was sized for a site.
    polyester_diameter_mm: float | None = None
    segments: list[dict[str, str | float]] | None = None  # from the fairlead down
    anchor: str | None = None
    anchor_mass_kg: float | None = None
    cost_usd: float | None = None

    @classmethod
    def of(cls, analysis: Analysis) -> StationKeeping:
        """Measure a moored deck at peak thrust from every heading."""
        mooring = analysis.system.mooring
        assert mooring is not None
        anchored = [n for n, line in enumerate(mooring.lines) if line.a.carrier == EARTH]
        worst = max(
            analysis.headings, key=lambda rest: round(max(found.greatest for found in rest.tensions), -2)
        )
        along = np.array([math.cos(worst.heading), math.sin(worst.heading)])
        compliance = float(along @ np.linalg.pinv(analysis.system.stiffness(worst)[:6, :6])[:2, :2] @ along)
        types = mooring.inputs.table("LineTypes").by("Name")
        fairleads = Objects(mooring.inputs).fairleads(line.row for line in mooring.lines)
        return cls(
            len(anchored),
            sum(line.cable.length for line in mooring.lines) / max(len(anchored), 1),
            sum(line.cable.length * types[line.row["LineType"]]["MassDen"] for line in mooring.lines),
            max((math.hypot(*mooring.lines[n].a.position[:2]) for n in anchored), default=None),
            max((math.hypot(x, y) for x, y, _ in fairleads), default=None),
            max(found.greatest for found in analysis.still.tensions),
            max(found.greatest for rest in analysis.headings for found in rest.tensions),
            max(rest.offset for rest in analysis.headings),
            max([0.0, *(rest.tensions[n].up_on_a for rest in analysis.headings for n in anchored)]),
            2 * math.pi * math.sqrt(max(mass_matrix(analysis.system, 0.0)[0, 0] * compliance, 0.0)),
        )

    def missed(self, analysis: Analysis, limits: Limits, offset_limit: float) -> list[DesignError]:
        """One error for each limit that is missed: offset (m), tension, surge period and anchor uplift."""
        period = min(self.loaded_surge_period_s, analysis.period("surge") or math.inf)
        share, catenary = self.greatest_tension_n / (self.breaking_load_n or math.inf), not analysis.is_tlp
        tests = (
            (
                self.greatest_offset_m > offset_limit,
                "limits.offset_m",
                f"the offset is {self.greatest_offset_m:.1f} m, over the limit of {offset_limit:.1f} m",
            ),
            (
                share > limits.tension,
                "limits.tension",
                f"the tension is {share:.0%} of the breaking load, over the limit of {limits.tension:.0%}",
            ),
            (
                catenary and period < limits.surge_period_s,
                "limits.surge_period_s",
                f"the surge period is {period:.0f} s, under the limit of {limits.surge_period_s:.0f} s",
            ),
            (
                catenary and self.anchor_uplift_n > 0,
                "anchor uplift",
                f"an anchor is lifted with {self.anchor_uplift_n / 1e3:.0f} kN",
            ),
        )
        return [DesignError(message, key=key) for failed, key, message in tests if failed]
