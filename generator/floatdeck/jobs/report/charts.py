"""The report's charts. Each gives None where no deck has its data."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from floatdeck.jobs.report.subject import NEW, Subject
from floatdeck.model.values import Array
from floatdeck.physics.hydro.waves import components
from floatdeck.similarity.units import model_unit

Curves = Sequence[tuple[Any, Any] | None]
_MOTIONS = (("surge", 0), ("heave", 2), ("pitch", 4))
_CHANNELS = {
    **{f"ptfm{name}": f"{name} (m)" for name in ("surge", "sway", "heave")},
    **{f"ptfm{name}": f"{name} (deg)" for name in ("roll", "pitch", "yaw")},
    **{"ttdspfa": "tower top (m)", "rotspeed": "rotor speed (rpm)", "bldpitch1": "blade pitch (deg)"},
    **{"wind1velx": "wind (m/s)", "wave1elev": "wave (m)", "fairten1": "tension in line 1 (N)"},
}


def _panels(
    subjects: Sequence[Subject],
    curves: Callable[[Subject], Curves | None],
    labels: Sequence[tuple[str, str]],
    columns: int = 3,
) -> Figure | None:
    """One panel for each pair of axis labels, with a curve of each deck that has one."""
    found = [(subject, subject.analysis.maybe(partial(curves, subject))) for subject in subjects]
    if not any(one for _, one in found):
        return None
    rows = -(-len(labels) // columns)
    figure = Figure(figsize=(9, 0.4 + 2.3 * rows), layout="constrained")
    for n, (axes, (x_label, y_label)) in enumerate(
        zip(figure.subplots(rows, columns, squeeze=False).flat, labels, strict=True)
    ):
        for subject, one in found:
            if one and (curve := one[n]):
                axes.plot(*curve, color=subject.colour, label=subject.label)
        axes.set(xlabel=x_label, ylabel=y_label)
        axes.ticklabel_format(axis="y", scilimits=(-3, 4))
    if len(subjects) > 1:
        figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def hydrodynamics(subjects: Sequence[Subject]) -> Figure | None:
    omega = np.linspace(0.05, 2.5, 160) / subjects[-1].scale ** 0.5

    def curves(subject: Subject) -> Curves:
        hull = subject.analysis.hull
        damping = hull.bodies.radiation_damping(omega) if hull.bodies else np.zeros((len(omega), 6, 6))
        load = np.abs(
            hull.strips.excitation(omega, 0.0) + (hull.bodies.excitation(omega, 0.0) if hull.bodies else 0)
        )
        diagonals = (
            np.diagonal(hull.added_mass(omega), axis1=1, axis2=2),
            np.diagonal(damping, axis1=1, axis2=2),
            load,
        )
        return [(omega, values[:, index]) for values in diagonals for _, index in _MOTIONS]

    units = (("added mass", "kg", "kg m²"), ("damping", "N s/m", "N m s/rad"), ("excitation", "N/m", "N m/m"))
    return _panels(
        subjects,
        curves,
        [
            ("ω (rad/s)", f"{motion} {name}\n({turning if index > 2 else straight})")
            for name, straight, turning in units
            for motion, index in _MOTIONS
        ],
    )


def response(subjects: Sequence[Subject]) -> Figure | None:
    def curves(subject: Subject) -> Curves | None:
        rao = subject.figures["rao"]
        return rao and [(rao["period_s"], rao[key]) for key in ("surge_m_m", "heave_m_m", "pitch_deg_m")]

    return _panels(
        subjects,
        curves,
        [("wave period (s)", label) for label in ("surge (m/m)", "heave (m/m)", "pitch (deg/m)")],
    )


def _columns(points: Sequence[Mapping[str, Any]] | None, **factors: float) -> list[tuple[Any, Any] | None]:
    winds = [point["wind_m_s"] for point in points or ()]
    return [
        (winds, [np.nan if point[key] is None else factor * point[key] for point in points])
        if points
        else None
        for key, factor in factors.items()
    ]


def steady_wind(subjects: Sequence[Subject]) -> Figure | None:
    unit, count, _ = model_unit("kN", subjects[-1].scale)

    def curves(subject: Subject) -> Curves | None:
        points = subject.figures["steady_curve"]
        return points and _columns(
            points, pitch_deg=1, thrust_n=count / 1e3, surge_m=1, line_tension_n=count / 1e3
        )

    return _panels(
        subjects,
        curves,
        [
            ("wind (m/s)", label)
            for label in ("tilt (deg)", f"thrust ({unit})", "offset (m)", f"greatest line tension ({unit})")
        ],
        2,
    )


def control(subjects: Sequence[Subject]) -> Figure | None:
    def curves(subject: Subject) -> Curves | None:
        rosco = subject.deck.rosco
        if rosco is None:
            return None
        gains = [
            (np.degrees(rosco.array("PC_GS_angles")), rosco.array(key)) for key in ("PC_GS_KP", "PC_GS_KI")
        ]
        return [*gains, *_columns(subject.figures["closed_loop"], pitch_damping=100, surge_damping=100)]

    gains = [("blade pitch (deg)", label) for label in ("proportional gain (s)", "integral gain (-)")]
    figure = _panels(
        subjects,
        curves,
        [*gains, *(("wind (m/s)", f"damping of {motion} (%)") for motion in ("pitch", "surge"))],
        2,
    )
    for axes in figure.axes[2:] if figure else ():
        axes.axhline(0, color="black", linewidth=0.7)
    return figure


def frequencies(subjects: Sequence[Subject]) -> Figure | None:
    if not any(any(subject.figures["periods_s"].values()) for subject in subjects):
        return None
    figure = Figure(figsize=(9, 0.6 + 1.9 * len(subjects)), layout="constrained")
    for subject, axes in zip(
        subjects, figure.subplots(len(subjects), squeeze=False, sharex=True).flat, strict=True
    ):
        figures, sea, rate = subject.figures, subject.deck.site.sea, subject.scale**-0.5
        omega, variances = components(sea) if sea else (np.zeros(0), np.zeros(0))
        if len(omega) > 1:
            density = variances / np.gradient(omega)
            axes.fill_between(
                omega / (2 * np.pi),
                density / density.max(),
                color="#9cc7e6",
                alpha=0.7,
                linewidth=0,
                label="waves",
            )
        for (name, band), shade in zip(
            (figures["rotor_bands_hz"] or {}).items(), ("#bbbbbb", "#888888"), strict=False
        ):
            axes.axvspan(*band, color=shade, alpha=0.45, linewidth=1.5, label=name)
        natural = {
            name: 1 / figures["periods_s"][name]
            for name in ("surge", "heave", "pitch", "yaw")
            if figures["periods_s"][name]
        }
        natural |= {"tower": figures["tower_frequency_hz"]} if figures["tower_frequency_hz"] else {}
        for n, (name, frequency) in enumerate(sorted(natural.items(), key=lambda item: item[1])):
            axes.vlines(frequency, 0, 1.05 + 0.2 * (n % 2), color=subject.colour, linewidth=1.8)
            axes.text(frequency, 1.07 + 0.2 * (n % 2), name, ha="center", va="bottom")
        axes.set(
            xscale="log",
            xlim=(min(0.003 * rate, 0.7 * min(natural.values(), default=rate)), 1.5 * rate),
            ylim=(0, 1.5),
            yticks=[0, 1],
            ylabel=f"{subject.label}\nspectrum / peak (-)",
        )
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.axes[-1].set_xlabel("frequency (Hz)")
    return figure


def time_series(series: Mapping[str, Array]) -> Figure:
    names = [name for name in series if name != "time"]
    rows = -(-len(names) // 2)
    figure = Figure(figsize=(9, 0.3 + 1.8 * rows), layout="constrained")
    for name, axes in zip(names, figure.subplots(rows, min(2, len(names)), squeeze=False).flat, strict=False):
        axes.plot(series["time"], series[name], color=NEW, linewidth=1)
        axes.set(xlabel="time (s)", ylabel=_CHANNELS[name])
    return figure
