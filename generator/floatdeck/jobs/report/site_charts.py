"""The report's charts of the loads at a site."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from floatdeck.checks.loads.result import DRAWN, SHOWN, Loads, governing
from floatdeck.errors import Unmodelled
from floatdeck.jobs.report.subject import NEW, OLD
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.frequencies import widths
from floatdeck.physics.loads.response import ResponseModel

_COLOURS = (NEW, OLD, "#009e73", "#555555")
_MOST_BARS = 24


def _telling(loads: Loads) -> list[str]:
    """The conditions that govern heave, tension and tilt, and the one that does most damage."""
    names = [
        governing(loads.conditions, key)["max_condition"] for key in ("heave_m", "line_tension_n", "tilt_deg")
    ]
    worst = max(loads.conditions, key=lambda one: one["damage_share"]["line"] or 0.0)
    return [name for name in dict.fromkeys([*names, worst["damage_share"]["line"] and worst["name"]]) if name]


def spectra(analysis: Analysis, site: Metocean, loads: Loads) -> Figure | None:
    names = _telling(loads)
    if not names:
        return None
    model, figure = ResponseModel(analysis), Figure(figsize=(9, 5.2), layout="constrained")
    panels = dict(zip(DRAWN, figure.subplots(2, 3, sharex=True).flat, strict=True))
    for condition, colour in zip(
        (one for one in site.conditions if one.name in names), _COLOURS, strict=False
    ):
        try:
            signals = model.solve(condition).signals
        except Unmodelled:
            continue
        for key in panels.keys() & signals.keys():
            density = signals[key].variances * SHOWN[key][2] ** 2 * model.omega / widths(model.omega)
            panels[key].plot(
                model.omega / (2 * np.pi), density, color=colour, label=condition.name, linewidth=1.2
            )
    for key, axes in panels.items():
        axes.set(
            xscale="log", xlim=(1e-3, 1.5), ylabel=f"{SHOWN[key][0].lower()}\nf S(f) (({SHOWN[key][1]})²)"
        )
        axes.ticklabel_format(axis="y", scilimits=(-3, 4))
    for axes in figure.axes[3:]:
        axes.set_xlabel("frequency (Hz)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4)
    return figure


def damage(loads: Loads) -> Figure | None:
    counted = [one for one in loads.conditions if any(one["damage_share"].values())]
    if not counted:
        return None
    worst = sorted(counted, key=lambda one: -sum(share or 0.0 for share in one["damage_share"].values()))
    shown = [one for one in counted if one in worst[:_MOST_BARS]]
    figure = Figure(figsize=(9, 3.2), layout="constrained")
    axes, places = figure.subplots(), np.arange(len(shown))
    bars = (
        ("time", "#bbbbbb", [one["probability"] for one in shown]),
        ("damage to the worst line", NEW, [one["damage_share"]["line"] for one in shown]),
        ("damage to the tower's foot", OLD, [one["damage_share"]["tower"] for one in shown]),
    )
    for n, (label, colour, shares) in enumerate(bars):
        if any(shares):
            axes.bar(
                places + 0.27 * (n - 1),
                [100 * (share or 0) for share in shares],
                0.27,
                color=colour,
                label=label,
            )
    axes.set_xticks(places, [one["name"].replace("$", r"\$") for one in shown], rotation=40, ha="right")
    axes.set_ylabel("share (%)")
    figure.legend(loc="outside upper right", ncols=3)
    return figure
