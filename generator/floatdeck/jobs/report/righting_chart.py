"""The report's chart of righting and heeling moments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from floatdeck.checks.result import IntactStability
from floatdeck.jobs.report.subject import Subject

_HEELING = "#444444"


def _panel(axes: Axes, found: IntactStability, colour: str, scale: float) -> None:
    curves, flooding = found["curves"], found["downflooding_deg"]
    heels = np.array(curves["heel_deg"])
    unit, size = ("MN m", 1e6) if scale > 0.1 else ("N m", 1.0)
    righting, heeling = np.array([curves["righting_n_m"], curves["heeling_n_m"]]) / size
    limit = min(angle for angle in (found["second_intercept_deg"], flooding, heels[-1]) if angle is not None)
    shown = heels <= max(limit, flooding or 0) + 8
    counted = np.append(heels[heels < limit], limit)
    for label, values, shade, style in (
        ("righting", righting, colour, "-"),
        ("heeling", heeling, _HEELING, "--"),
    ):
        axes.plot(heels[shown], values[shown], style, color=shade, label=label)
        axes.fill_between(counted, np.interp(counted, heels, values), color=shade, alpha=0.15, linewidth=0)
    for label, angle, style in (
        ("deck edge under", found["deck_edge_deg"], ":"),
        ("downflooding", flooding, "-."),
    ):
        if angle is not None and angle <= heels[shown][-1]:
            axes.axvline(angle, color="#777777", linewidth=1, linestyle=style, label=label)
    axes.axhline(0, color="black", linewidth=0.7)
    axes.set(xlabel=f"heel toward {found['heading_deg']:.0f}° (deg)", ylabel=f"moment ({unit})")
    axes.set_xlim(0, heels[shown][-1])


def moments(subjects: Sequence[Subject]) -> Figure | None:
    """A panel for each deck that has the curves."""
    having = [(one, found) for one in subjects if (found := one.figures.get("stability"))]
    if not having:
        return None
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    for (subject, found), axes in zip(
        having, figure.subplots(1, len(having), squeeze=False).flat, strict=True
    ):
        _panel(axes, found, subject.colour, subject.scale)
        ratios = f"area ratio {found['area_ratio']:.2f}, against {found['required_area_ratio']:g} required"
        axes.set_title(f"{subject.label}: {ratios}" if len(subjects) > 1 else ratios, fontsize=9)
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper right", ncols=4)
    return figure
