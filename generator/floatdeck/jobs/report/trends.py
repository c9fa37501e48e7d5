"""A sweep's main figures against each option that was varied."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from floatdeck.jobs.report.page import STYLE
from floatdeck.model.values import is_number

_PLOTTED = (
    ("resulting_scale", "scale (-)", 1),
    ("floater_mass_kg", "floater with ballast (t)", 1e-3),
    ("tilt_deg", "tilt at peak thrust (deg)", 1),
    ("heave_period_s", "heave period (s)", 1),
    ("pitch_period_s", "pitch period (s)", 1),
    ("mooring_mass_kg", "mooring (t)", 1e-3),
    ("loop_frequency_rad_s", "pitch loop (rad/s)", 1),
    ("tower_frequency_hz", "tower frequency (Hz)", 1),
    ("capital_eur_kw", "capital cost (€/kW)", 1),
    ("steel_kg", "hull steel (t)", 1e-3),
    ("lcoe_cents_kwh", "levelised cost (c/kWh)", 1),
)
_UNITS = {"depth": "depth (m)", "hub_height": "hub height (m)", "rating": "rating (MW)", "scale": "scale (-)"}
_MOST_LABELS = 12


def trends(axes: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> dict[str, Figure]:
    """One figure an option, with a line for each combination of the others. Failed points are left out."""
    sound = [row for row in rows if row["status"] == "ok"]
    plotted = [one for one in _PLOTTED if any(row[one[0]] is not None for row in sound)]
    figures, height = {}, max(3, -(-len(plotted) // 3))
    for axis in axes if sound else ():
        numeric = all(is_number(row[axis]) for row in sound)
        lines: dict[str, list[Mapping[str, Any]]] = {}
        for row in sorted(sound, key=lambda row: row[axis]) if numeric else sound:
            lines.setdefault(
                ", ".join(f"{other} {row[other]}" for other in axes if other != axis).replace("$", ""), []
            ).append(row)
        with matplotlib.rc_context(STYLE):
            figure = figures[axis] = Figure(figsize=(9, 2.4 * height), layout="constrained")
            for n, (key, label, factor) in enumerate(plotted, 1):
                panel = figure.add_subplot(height, 3, n, xlabel=_UNITS.get(axis, axis), ylabel=label)
                for name, line in lines.items():
                    known = [row for row in line if row[key] is not None]
                    places = [
                        row[axis] if numeric else str(row[axis])[-20:].replace("$", "") for row in known
                    ]
                    panel.plot(
                        places,
                        [row[key] * factor for row in known],
                        "o-" if numeric else "o",
                        markersize=4,
                        label=name,
                    )
                panel.tick_params(axis="x", labelrotation=0 if numeric else 30)
                panel.ticklabel_format(axis="y", useOffset=False)
            if 1 < len(lines) <= _MOST_LABELS:
                figure.legend(
                    *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3
                )
    return figures
