"""Tables and findings as text. Colour shows on a terminal and is stripped in a pipe."""

from __future__ import annotations

import logging
import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from floatdeck.checks.key_figures import (
    Figure,
    binding_rows,
    hull_sentence,
    limit_rows,
    mooring_sentence,
    side_by_side,
    similarity_sentence,
    steel_sentence,
    verification_rows,
)
from floatdeck.checks.loads.result import extreme_rows, fatigue_sentences, strength_sentences
from floatdeck.cli import paths

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_BAR = 64  # letters
_OF_THE_SITE = ("site-columns", "site-reading", "wind-to-hub")
_NOTES_SHOWN = ("platform-freed", "surge-damping-limited", "reynolds-number", "hull-resized", "members-added")


def say(text: str = "", err: bool = False) -> None:
    click.echo(text, err=err, color=False if os.environ.get("NO_COLOR") else None)


def safe(text: str) -> str:
    """Text from a deck, without the control characters that a terminal would act on."""
    return "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)


def heading(text: str, err: bool = False) -> None:
    say("\n" + click.style(text, bold=True), err)


def table(rows: Sequence[Sequence[str]], left: int = 2, colours: Sequence[str | None] = ()) -> None:
    """The first row is the heading; the first `left` columns are set flush left."""
    widths = [max(len(row[n]) for row in rows) for n in range(len(rows[0]))]
    for number, row in enumerate(rows):
        cells = (
            cell.ljust(width) if n < left else cell.rjust(width)
            for n, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        colour = colours[number - 1] if number and colours else None
        say(click.style(safe("  ".join(cells).rstrip()), bold=number == 0, fg=colour))


def findings(found: Iterable[Mapping[str, Any]], folder: Path | None = None, err: bool = False) -> None:
    for one in found:
        file = (
            paths.shortened(os.path.normpath(folder / one["file"]))
            if folder and one["file"] and (folder / one["file"]).exists()
            else one["file"]
        )
        place = ":".join(str(part) for part in (file, one["line"]) if part)
        label = click.style(f"{one['severity']} [{one['code']}]", fg=_COLOURS[one["severity"]])
        say(
            f"{label} {safe(place)}\n    {safe(one['message'])}"
            if place
            else f"{label} {safe(one['message'])}",
            err,
        )


def show_check(result: Mapping[str, Any], folder: Path) -> None:
    table([["OpenFAST " + result["openfast_version"], "", ""], *side_by_side(result)])
    forces, scale = result["vertical_forces_n"], result.get("model_scale", 1.0)
    force = Figure("value", "", "kN", 1e-3, 0).beside(result)
    wind, offset = (Figure("value", "", unit, 1, 1) for unit in ("m/s", "m"))

    def text(figure: Figure, value: float) -> str:
        return figure.text({"value": value, "model_scale": scale})

    if forces["net"] is not None:
        heading("Upward forces at the drawn draft")
        table(
            [
                [f"{name} ({force.unit})" for name in forces],
                [text(force, value) for value in forces.values()],
            ],
            left=0,
        )
    if result["steady_curve"]:
        heading("In steady wind")
        damping = {point["wind_m_s"]: point for point in result["closed_loop"] or ()}
        rows = [
            [
                "wind (m/s)",
                f"thrust ({force.unit})",
                "offset (m)",
                "tilt (deg)",
                f"tension ({force.unit})",
                "pitch damping",
                "surge damping",
            ]
        ]
        for point in result["steady_curve"]:
            if (
                round(point["wind_m_s"] / scale**0.5, 5) % 2 != 0
                or point["thrust_n"] == result["rated"]["thrust_n"]
            ):
                ratios = (
                    damping.get(point["wind_m_s"], {}).get(f"{motion}_damping")
                    for motion in ("pitch", "surge")
                )
                loads = [
                    text(force, point["thrust_n"]),
                    text(offset, point["surge_m"]),
                    f"{point['pitch_deg']:.2f}",
                    text(force, point["line_tension_n"] or 0),
                ]
                rows.append(
                    [
                        text(wind, point["wind_m_s"]),
                        *loads,
                        *("" if ratio is None else f"{ratio:.1%}" for ratio in ratios),
                    ]
                )
        table([row[: 7 if damping else 5] for row in rows], left=0)
    counts = {
        severity: sum(found["severity"] == severity for found in result["findings"]) for severity in _COLOURS
    }
    heading(
        "Findings: "
        + ", ".join(f"{count} {severity}{'s' * (count != 1)}" for severity, count in counts.items())
    )
    findings(result["findings"], folder)


def show_summary(summary: Mapping[str, Any]) -> None:
    moments = f"Scale {summary['scale']:g} (the overturning moments give {summary['moment_scale']:.4g})"
    say((similarity_sentence(summary) if "ratios" in summary else moments) + "\n")
    table([["", "", "source", "result"], *side_by_side(summary["source"], summary["result"], headline=True)])
    if "binding" in summary:
        say("\nHull: " + hull_sentence(summary["hull"]))
    if sentence := steel_sentence(summary["hull"]):
        say("\n" + sentence)
    if summary["mooring"] is None:
        return
    say("\nMooring: " + mooring_sentence(summary["mooring"]))
    if "loads" not in summary:
        say(
            "It is judged under steady thrust only; add --site us-east-coast, or your own site, for storms and fatigue."
        )
        return
    say()
    table(limit_rows(summary["limits"]))
    if summary.get("binding"):
        say()
        table(binding_rows(summary["binding"]))


def show_design_findings(summary: Mapping[str, Any], source_folder: Path, folder: Path) -> None:
    """Errors and warnings, the source's apart from the result's. Notes stay in summary.json."""
    # The old turbine's wind and controller play no part in the new deck.
    idle = ("controller-library", "missing-file", "unreleased-version", "not-similar", "reynolds-number")
    for name, place, skipped in (("source", source_folder, idle), ("result", folder, ())):
        found = [one for one in summary[name]["findings"] if one["code"] not in skipped]
        shown = [one for one in found if one["severity"] != "note" or one["code"] in _NOTES_SHOWN]
        if name == "result" and "loads" in summary:
            shown += [
                one
                for one in summary["loads"]["findings"]
                if one["severity"] != "note" or one["code"] in _OF_THE_SITE
            ]
        built_in = paths.built_in_name(place) if name == "source" else None
        if built_in and (warnings := [one for one in shown if one["severity"] == "warning"]):
            # The user cannot mend a built-in deck, and the new deck is checked in its own right.
            shown = [one for one in shown if one not in warnings]
            codes = ", ".join(dict.fromkeys(one["code"] for one in warnings))
            say(
                f"\nThe built-in source has warnings of its own ({codes}); see floatdeck check {built_in}.",
                True,
            )
        if shown:
            heading("In the source deck" if name == "source" else "In the new deck", err=True)
            findings(shown, place, err=True)


def _time_left(seconds: float) -> str:
    minutes = math.ceil(seconds / 60)
    return f"{minutes // 60} h {minutes % 60} min" if minutes > 90 else f"{minutes} min"


@contextmanager
def progress(
    label: str, quiet: bool = False, time_left: bool = False
) -> Iterator[Callable[[float, float], None]]:
    """A bar on a terminal; in a log, a line for each tenth unless `quiet`."""
    shown, live = -1, sys.stderr.isatty()
    first: tuple[float, float] | None = None  # the clock, and what was done then

    def update(done: float, total: float) -> None:
        nonlocal shown, first
        percent = int(100 * done / total) if total else 100
        first = first if first and done >= first[1] else (time.monotonic(), done)
        left = ""
        if time_left and first[1] < done < total:
            left = f", about {_time_left((time.monotonic() - first[0]) * (total - done) / (done - first[1]))} left"
        if live:
            bar = f"[{'#' * (percent * 30 // 100):<30}] {percent:3d}%{left}"
            click.echo(f"\r{label} {bar:<{_BAR}}", err=True, nl=False)
        elif not quiet and percent // 10 > shown // 10:
            click.echo(f"{label}: {percent}%{left}", err=True)
        shown = percent

    try:
        yield update
    finally:
        if live and shown >= 0:
            click.echo("\r" + " " * (len(label) + 1 + _BAR) + "\r", err=True, nl=False)


def finding_over_progress(found: Mapping[str, Any]) -> None:
    click.echo(f"\r{'':<79}\r" * sys.stderr.isatty(), err=True, nl=False)
    findings([found], Path(), err=True)


def say_over_progress(text: str) -> None:
    """A line on standard error, in place of a bar that may stand there."""
    say(f"\r{text:<70}" if sys.stderr.isatty() else text, err=True)


@contextmanager
def telling_rounds(verbose: bool = False) -> Iterator[None]:
    """Lets through what a long search logs, or with `verbose` every round of a design."""
    logger = logging.getLogger("floatdeck")
    level = logger.level
    logger.setLevel(logging.DEBUG if verbose else logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(level)


def show_loads(loads: Mapping[str, Any], folder: Path) -> None:
    table(extreme_rows(loads))
    if sentences := [*fatigue_sentences(loads), *strength_sentences(loads)]:
        say("\n".join(["", *sentences]))
    if loads["findings"]:
        heading("Findings")
        findings(loads["findings"], folder)


def show_verification(result: Mapping[str, Any]) -> None:
    rows, failures = verification_rows(result), [one for one in result["results"] if one["quantity"] == "run"]
    table(rows, colours=[{"pass": "green", "FAIL": "red"}.get(row[-1]) for row in rows[1:]])
    for one in failures:
        say(f"\n{one['test']}: {safe(one['criterion'])}")
    say(f"\n{'Passed' if result['passed'] else 'Failed'} in OpenFAST {result['openfast_version']}.")


_SURVEY = (
    ("resulting_scale", "Scale", "-", 1, 3),
    ("draft_m", "Draft", "m", 1, 1),
    ("spacing_m", "Column spacing", "m", 1, 1),
    ("upper_diameter_m", "Upper columns", "m", 1, 1),
    ("lower_diameter_m", "Lower columns", "m", 1, 1),
    ("displacement_m3", "Displacement", "m³", 1, 0),
    ("steel_kg", "Steel", "t", 1e-3, 0),
    ("ballast_kg", "Ballast", "t", 1e-3, 0),
    ("floater_mass_kg", "Floater", "t", 1e-3, 0),
    ("mooring_mass_kg", "Mooring", "t", 1e-3, 0),
    ("tilt_deg", "Tilt", "deg", 1, 2),
    ("surge_period_s", "Surge", "s", 1, 0),
    ("heave_period_s", "Heave", "s", 1, 1),
    ("pitch_period_s", "Pitch", "s", 1, 1),
    ("steel_share", "Most steel needed", "%", 100, 0),
    ("capital_eur_kw", "Capital cost", "€/kW", 1, 0),
    ("lcoe_cents_kwh", "Levelised cost", "c/kWh", 1, 2),
)
_IN_A_SWEEP = ("Scale", "Floater", "Mooring", "Tilt", "Heave", "Pitch")
_WITH_STRENGTH = ("Steel", "Capital cost")
_MOST_ROWS = 50


def show_methods(rows: Sequence[Mapping[str, Any]]) -> None:
    sized = [row for row in rows if row["status"] == "ok"]
    figures = [Figure(*column) for column in _SURVEY]
    if sized:
        body = ([figure.label, figure.unit, *(figure.text(row) for row in sized)] for figure in figures)
        table(
            [["", "", *(row["method"] for row in sized)], *(line for line in body if set(line[2:]) != {"-"})]
        )
    if any(row["method"] != "froude" for row in sized):
        say("\nSurge, heave and pitch are natural periods; for a new shape they rest on analytic added mass.")
    for row in rows:
        if row["status"] != "ok":
            say(f"{row['method']}: {safe(row['reason'])}")


def show_sweep(result: Mapping[str, Any]) -> None:
    figures, rows = (
        [
            Figure(*column).beside(*result["rows"])
            for column in _SURVEY
            if column[1]
            in (*_IN_A_SWEEP, *_WITH_STRENGTH * any(row.get("steel_share") for row in result["rows"]))
        ],
        result["rows"][:_MOST_ROWS],
    )
    head = [*result["axes"], "", *(f"{figure.label} ({figure.unit})" for figure in figures)]
    body = [
        [
            *(str(row[axis]) for axis in result["axes"]),
            row["status"],
            *(figure.text(row) for figure in figures),
        ]
        for row in rows
    ]
    table(
        [head, *body],
        left=len(result["axes"]) + 1,
        colours=[None if row["status"] == "ok" else "red" for row in rows],
    )
    for row in rows:
        if row["reason"]:
            say(safe(f"{', '.join(f'{axis} {row[axis]}' for axis in result['axes'])}: {row['reason']}"))
