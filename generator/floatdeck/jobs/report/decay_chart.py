"""Each decay's record beside the deck's, before and after the calibration."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure

from floatdeck.jobs.calibrate.result import Calibration
from floatdeck.jobs.report.page import image


def decay_picture(calibration: Calibration) -> bytes:
    count = len(calibration.decays)
    figure = Figure(figsize=(10, 0.5 + 2.1 * count), layout="constrained")
    panels = figure.subplots(count, squeeze=False)[:, 0]
    for axes, decay, curves in zip(panels, calibration.decays, calibration.curves, strict=True):
        axes.plot(curves.time, curves.record, color="#bbbbbb", linewidth=3.5, label="record")
        axes.plot(curves.time, curves.before, "--", color="#d55e00", linewidth=1, label="before")
        axes.plot(curves.time, curves.after, color="#0072b2", linewidth=1.2, label="calibrated")
        axes.set(ylabel=f"{decay['motion']} ({decay['unit']})", xlim=(curves.time[0], curves.time[-1]))
        axes.set_title(Path(decay["file"]).name, loc="left", fontsize=9, parse_math=False)
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel("time at the deck's scale (s)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    return image(figure, "png")
