"""What is kept of each run, so that a study of any size takes little memory."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from floatdeck.checks.loads.channels import FIGURES, Channels
from floatdeck.design.judge.demands import Demands, Load
from floatdeck.formats.outputs import Output
from floatdeck.formats.run_table import Run
from floatdeck.jobs.results import quantities
from floatdeck.model.metocean import Condition
from floatdeck.model.mooring.materials import Line
from floatdeck.model.values import Array
from floatdeck.physics.loads.fatigue import TOWER_SLOPE
from floatdeck.physics.loads.records import Cycles, figures_of
from floatdeck.physics.loads.sides import SIDES
from floatdeck.physics.mooring.lines import Mooring


@dataclass(frozen=True)
class Measures:
    """What the output lacks is NaN. A row of figures is in the order of FIGURES."""

    run: Run
    duration: float
    channels: Channels
    quantities: dict[str, Array]
    line_ends: Array  # ends × FIGURES
    line_rates: Array  # lines × 2; the share of the life that a second uses
    tower_rates: Array  # for each of SIDES, the sum of ranges to the fourth power in a second
    power: float  # mean (W)
    peaks: dict[Load, float]


def _figures(record: Array | None, duration: float) -> Array:
    return np.full(len(FIGURES), np.nan) if record is None else np.array(figures_of(record, duration))


def _line_rate(record: Array | None, line: Line | None, duration: float) -> float:
    if record is None or line is None:
        return math.nan
    return Cycles.of(record / line.fatigue_unit, duration).damage_rate(line.curve.slope) / line.curve.constant


def _peaks(output: Output, condition: Condition, design: Demands | None) -> dict[Load, float]:
    pairs = {
        Load.TOWER_DESIGN_MOMENT: ("TwrBsMyt", "TwrBsMxt"),
        Load.NORMAL_ACCELERATION: ("YawBrTAxp", "YawBrTAyp"),
        Load.OFFSET: ("PtfmSurge", "PtfmSway"),
        Load.PITCH: ("PtfmPitch", "PtfmRoll"),
    }
    records = {load: quantities.magnitude(output, *pair) for load, pair in pairs.items()}
    peaks = {load: float(record.max()) for load, record in records.items() if record is not None}
    if design:
        groups = (design.edges, design.bare, design.tip)
        gaps = quantities.least_clearances(
            output, design.analysis, condition.headings[1], groups, design.keel
        )
        loads = (Load.WETTING, Load.OVERTOPPING, Load.SPLASHING, Load.GROUNDING)
        peaks |= {load: -gap for load, gap in zip(loads, gaps, strict=True) if not math.isnan(gap)}
    return peaks


def measured(
    run: Run,
    output: Output,
    condition: Condition,
    mooring: Mooring | None,
    materials: list[Line | None],
    design: Demands | None,
) -> Measures:
    """`materials` are those of each line. With `design`, the clearances of its hull are measured too."""
    duration = float(output.time[-1] - output.time[0])
    records = quantities.quantities(output, condition.headings[0])
    ends = quantities.tensions(output, mooring)
    moments = (quantities.about(output, "TwrBsMyt", "TwrBsMxt", side) for side in SIDES)
    power = output.channel("GenPwr")
    return Measures(
        run,
        duration,
        Channels.of(output),
        {key: _figures(record, duration) for key, record in records.items()},
        np.reshape([_figures(end, duration) for end in ends], (-1, len(FIGURES))),
        np.reshape([_line_rate(end, materials[n // 2], duration) for n, end in enumerate(ends)], (-1, 2)),
        np.array(
            [
                math.nan if one is None else Cycles.of(one, duration).damage_rate(TOWER_SLOPE)
                for one in moments
            ]
        ),
        0.0 if run.rotor != "operating" else math.nan if power is None else float(power.mean()),
        _peaks(output, condition, design),
    )
