"""The charts of simulated load cases. Each gives None where the runs lack its data."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import periodogram

from floatdeck.checks.loads.result import DRAWN, SHOWN
from floatdeck.checks.loads.simulated import Results
from floatdeck.formats.outputs import Output
from floatdeck.jobs.report.subject import NEW, OLD
from floatdeck.jobs.results import quantities
from floatdeck.jobs.results.study import Case, Study
from floatdeck.model.values import Array
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.mooring.lines import VESSEL

_EDGES = np.geomspace(1e-3, 2.0, 61)  # Hz
_MOST_POINTS = 1500  # pairs of a least and a greatest value
_WIND_BIN = 2.0  # m/s
Entry = Mapping[str, Any]


def _label(key: str) -> str:
    return f"{SHOWN[key][0].lower().replace(' along the wind', '').replace('tilt', 'platform pitch')} ({SHOWN[key][1]})"


def _thinned(time: Array, record: Array) -> tuple[Array, Array]:
    """With every peak that the eye can see."""
    size = len(time) // _MOST_POINTS
    if size < 2:
        return time, record
    blocks = record[: len(record) // size * size].reshape(-1, size)
    places = np.sort([blocks.argmin(axis=1), blocks.argmax(axis=1)], axis=0) + size * np.arange(len(blocks))
    return time[places.T.ravel()], record[places.T.ravel()]


def series(time: Array, records: Mapping[str, Array]) -> Figure | None:
    """A panel for each record, by its label."""
    if not records:
        return None
    figure = Figure(figsize=(9, 0.5 + 1.15 * len(records)), layout="constrained")
    panels = figure.subplots(len(records), sharex=True, squeeze=False)[:, 0]
    for axes, (label, record) in zip(panels, records.items(), strict=True):
        axes.plot(*_thinned(time, record), color=NEW, linewidth=0.7)
        axes.set_title(label.replace("$", r"\$"), loc="left", fontsize=9, pad=2)
        axes.set_xlim(time[0], time[-1])
    panels[-1].set_xlabel("time (s)")
    return figure


def _fairlead(model: ResponseModel, entry: Entry) -> int | None:
    """The number of the line's end that the load case's tension is of."""
    lines = model.system.mooring.lines if model.system.mooring else []
    ends = (
        (2 * n + side, line, end) for n, line in enumerate(lines) for side, end in enumerate((line.a, line.b))
    )
    return next(
        (n for n, line, end in ends if line.row["ID"] == entry["line"] and end.carrier == VESSEL), None
    )


def _records(output: Output, model: ResponseModel | None, entry: Entry, heading: float) -> dict[str, Array]:
    found = quantities.quantities(output, heading)
    if model and (end := _fairlead(model, entry)) is not None:
        found["line_tension_n"] = quantities.tensions(output, model.system.mooring)[end]
    return {key: SHOWN[key][2] * record for key in DRAWN if (record := found.get(key)) is not None}


def run_series(output: Output, model: ResponseModel | None, entry: Entry, heading: float) -> Figure | None:
    weather = {
        "wind (m/s)": quantities.magnitude(output, "Wind1VelX", "Wind1VelY"),
        "wave (m)": output.channel("Wave1Elev"),
    }
    records = {_label(key): record for key, record in _records(output, model, entry, heading).items()}
    return series(output.time, {label: one for label, one in weather.items() if one is not None} | records)


def _in_bands(frequencies: Array, variances: Array, edges: Array) -> Array:
    """f S(f), in which area is variance on a logarithmic axis."""
    return np.asarray(np.histogram(frequencies, edges, weights=variances)[0] / np.diff(np.log(edges)))


def spectra(
    study: Study, case: Case, entry: Entry, model: ResponseModel, response: Response
) -> Figure | None:
    """Both are summed in the same bands, each of which holds at least one frequency of the record."""
    simulated: dict[str, list[Array]] = defaultdict(list)
    edges = _EDGES
    for output in filter(None, (study.record(run)[1] for run in case.runs)):
        step = 1 / np.ptp(output.time)
        edges = edges if simulated else step * (np.unique(np.round(_EDGES / step)) + 0.5)
        for key, record in _records(output, model, entry, study.condition(case).headings[0]).items():
            frequencies, variances = periodogram(record[:-1], (len(record) - 1) * step, scaling="spectrum")
            simulated[key].append(_in_bands(frequencies, variances, edges))
    if not simulated:
        return None
    signals, end = dict(response.signals), _fairlead(model, entry)
    signals |= {} if end is None else {"line_tension_n": response.line_ends[end]}
    figure = Figure(figsize=(9, 5), layout="constrained")
    for axes, key in zip(figure.subplots(2, 3, sharex=True).flat, DRAWN, strict=True):
        if key in simulated:
            axes.stairs(np.mean(simulated[key], axis=0), edges, fill=True, color="#9ecae9", label="OpenFAST")
            # The model's frequencies are spread over the bands, since the two grids differ.
            bounds = np.sqrt(model.omega[1:] * model.omega[:-1]) / (2 * np.pi)
            below = np.interp(edges, bounds, np.cumsum(signals[key].variances)[:-1]) * SHOWN[key][2] ** 2
            axes.stairs(
                np.diff(below) / np.diff(np.log(edges)), edges, color=OLD, linewidth=1.2, label="predicted"
            )
        axes.set(xscale="log", xlim=(edges[0], edges[-1]))
        axes.set_title(_label(key), loc="left", fontsize=9)
        axes.ticklabel_format(axis="y", scilimits=(-3, 4))
    figure.supxlabel("frequency (Hz)", fontsize=9)
    figure.supylabel("f S(f)", fontsize=9)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def damage_by_wind(results: Results) -> Figure | None:
    counted = [one for one in results.conditions if one["probability"]]
    if not any(any(one["damage_share"].values()) for one in counted):
        return None
    bins = np.round(np.array([one["wind_speed_m_s"] for one in counted]) / _WIND_BIN)
    winds = _WIND_BIN * np.unique(bins)

    def by_wind(shares: list[float | None]) -> Array:
        places = np.unique(bins, return_inverse=True)[1]
        return np.asarray(100 * np.bincount(places, [share or 0.0 for share in shares]), dtype=float)

    figure = Figure(figsize=(9, 3.2), layout="constrained")
    titles = {"line": f"line {results.fatigue['line'] or ''}", "tower": "tower base"}
    for axes, (part, title) in zip(figure.subplots(1, 2, sharey=True), titles.items(), strict=True):
        simulated = by_wind([one["damage_share"][part] for one in counted])
        axes.bar(winds, simulated, 0.8 * _WIND_BIN, color="#9ecae9", label="damage in OpenFAST")
        predicted = by_wind([one["predicted"]["damage_share"][part] for one in counted])
        axes.plot(winds, predicted, "o", color=OLD, label="predicted damage")
        axes.plot(
            winds,
            by_wind([one["probability"] for one in counted]),
            "_",
            color="#333333",
            markersize=12,
            label="time",
        )
        axes.set(
            title=title, xlabel="mean wind (m/s)", xlim=(winds[0] - 2 * _WIND_BIN, winds[-1] + 2 * _WIND_BIN)
        )
    figure.axes[0].set_ylabel("share (%)")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    return figure


def round_the_tower(results: Results) -> Figure | None:
    sides = results.tower_base
    if not sides or not all(side["equivalent_moment_nm"] for side in sides):
        return None
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    axes, angles = figure.subplots(), [*(side["side_deg"] for side in sides), 180]
    for key, colour, label in (("", NEW, "OpenFAST"), ("predicted_", OLD, "predicted")):
        moments = np.array([side[f"{key}equivalent_moment_nm"] for side in (*sides, sides[0])], dtype=float)
        axes.plot(angles, moments / 1e6, color=colour, label=label)
    axes.set(xlabel="side, anticlockwise from x (deg)", ylabel="DEL (MN m)", xlim=(0, 180), ylim=(0, None))
    axes.set_xticks(range(0, 181, 30))
    figure.legend(loc="outside upper right", ncols=2)
    return figure
