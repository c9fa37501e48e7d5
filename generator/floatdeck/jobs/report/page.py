"""One self-contained HTML page, and its figures and tables as files."""

from __future__ import annotations

import base64
import io
import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import matplotlib
from matplotlib.figure import Figure

from floatdeck.checks.key_figures import (
    FIGURES,
    binding_rows,
    hull_sentence,
    limit_rows,
    mooring_sentence,
    side_by_side,
    similarity_sentence,
    verification_rows,
)
from floatdeck.checks.loads.result import (
    Loads,
    condition_rows,
    extreme_rows,
    fatigue_sentences,
    strength_sentences,
)
from floatdeck.checks.loads.site_loads import site_loads
from floatdeck.checks.rules import check_analysis
from floatdeck.design.record import design_of
from floatdeck.diffs import wording
from floatdeck.diffs.difference import Diff
from floatdeck.formats.csv_table import csv_text
from floatdeck.jobs.report import charts, drawing, righting_chart, site_charts
from floatdeck.jobs.report.subject import NEW, OLD, Subject
from floatdeck.jobs.verify.runner import Verification
from floatdeck.model.deck import Deck
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.resources import data_folder
from floatdeck.similarity.remark import require_full_size

STYLE: dict[Any, Any] = {
    **{
        "font.size": 9,
        "axes.grid": True,
        "grid.color": "#e3e3e3",
        "axes.axisbelow": True,
        "legend.frameon": False,
    },
    **{
        "axes.spines.top": False,
        "axes.spines.right": False,
        "lines.linewidth": 1.6,
        "svg.hashsalt": "floatdeck",
    },
}
_CHARTS = (
    (
        "floater",
        drawing.floaters,
        (
            "The floater from the side and from above, to scale. The hull is drawn from HydroDyn's members,"
            " which in some decks only stand in for it or are absent. The ring marks the centre of gravity."
        ),
    ),
    (
        "mooring",
        drawing.moorings,
        (
            "The mooring at the drawn position, to scale: in plan, and each line in its own vertical plane."
            " Dotted lines are the seabed."
        ),
    ),
    (
        "hydrodynamics",
        charts.hydrodynamics,
        (
            "Added mass, radiation damping and wave excitation about the platform's reference point, for"
            " waves along x."
        ),
    ),
    (
        "rao",
        charts.response,
        "Response amplitude operators without wind, with drag linearised for the deck's sea.",
    ),
    (
        "frequencies",
        charts.frequencies,
        "Natural frequencies against the deck's sea and the rotor's 1P and 3P.",
    ),
    (
        "steady-wind",
        charts.steady_wind,
        "Steady state against wind speed, in calm water, with the wind along x.",
    ),
    (
        "stability",
        righting_chart.moments,
        (
            "Righting moment of the unmoored turbine, and heeling moment of peak steady thrust and tower drag,"
            " toward the heading of the least area ratio. The areas are shaded up to the second intercept or"
            " downflooding, which is taken to be at the tower's foot."
        ),
    ),
    (
        "control",
        charts.control,
        (
            "The pitch loop's gain schedule, and the damping of the platform with that loop closed. Drag is"
            " not counted."
        ),
    ),
)
_ASSUMED = (
    "thrust-estimated",
    "turbine-scaled",
    "hydrodynamic-depth",
    "not-modelled",
    "surge-damping-limited",
    "translated-input",
    "platform-freed",
    "hull-concept",
    "rope-stiffness",
    "scale-model",
    "reynolds-number",
)


class Chart(NamedTuple):
    name: str
    caption: str
    figure: Figure


def image(figure: Figure, kind: str) -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        figure.savefig(
            content,
            format=kind,
            dpi=200,
            metadata={"Date": None, "Creator": None} if kind == "svg" else {"Software": None},
        )
    return content.getvalue()


def embedded(drawn: list[Chart]) -> list[tuple[Chart, str]]:
    return [(chart, base64.b64encode(image(chart.figure, "svg")).decode()) for chart in drawn]


def page_template(name: str) -> jinja2.Template:
    loader = jinja2.FileSystemLoader(data_folder("templates"))
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    return environment.get_template(name)


@dataclass
class Report:
    subjects: list[Subject]
    summary: dict[str, Any] | None = None
    diff: Diff | None = None
    verification: Verification | None = None
    title: str = ""
    site: Metocean | None = None
    loads: Loads | None = None
    charts: list[Chart] = field(init=False)

    def __post_init__(self) -> None:
        # Beside a full-size deck, a model would be a dot.
        drawn = [one for one in self.subjects if math.isclose(one.scale, self.subjects[-1].scale)]
        with matplotlib.rc_context(STYLE):
            self.charts = [
                Chart(name, caption, figure) for name, draw, caption in _CHARTS if (figure := draw(drawn))
            ]
            if self.site:
                self._add_loads(self.site)
            for name, series in self.verification.series.items() if self.verification else ():
                self.charts.append(
                    Chart(
                        f"openfast-{name}",
                        f"OpenFAST's time series for the test “{name}”.",
                        charts.time_series(series),
                    )
                )

    def _add_loads(self, site: Metocean) -> None:
        analysis = self.subjects[-1].analysis
        require_full_size(analysis.deck, "a site")
        site = site.at_hub(analysis.deck.turbine.hub_height)
        self.loads = self.loads or site_loads(analysis, site)
        drawn = (
            (
                "spectra",
                "Spectra in the conditions that govern, times frequency, so that area is variance.",
                site_charts.spectra(analysis, site, self.loads),
            ),
            (
                "damage",
                "Each condition's share of the time, and of fatigue damage.",
                site_charts.damage(self.loads),
            ),
        )
        self.charts += [Chart(name, caption, figure) for name, caption, figure in drawn if figure]

    @classmethod
    def of_deck(
        cls, deck: Deck, verification: Verification | None = None, site: Metocean | None = None
    ) -> Report:
        """A deck that floatdeck designed brings the assumptions in its summary.json."""
        analysis = Analysis(deck)
        try:
            stored = json.loads(Path(deck.provenance.path).with_name("summary.json").read_bytes())["result"][
                "findings"
            ]
            assumed = [found for found in stored if found["code"] in _ASSUMED and not found["file"]]
        except (OSError, ValueError, KeyError, TypeError):
            assumed = []
        figures = check_analysis(analysis).to_dict()
        assumed = [found for found in assumed if found["code"] != "reynolds-number"]  # the check has it too
        return cls(
            [Subject("deck", NEW, analysis, {**figures, "findings": [*figures["findings"], *assumed]})],
            verification=verification,
            site=site,
        )

    @classmethod
    def of_design(cls, deck: Deck, summary: dict[str, Any]) -> Report:
        at_site = design_of(deck).at_site
        return cls(
            [
                Subject("source", OLD, design_of(deck).source, summary["source"]),
                Subject("result", NEW, design_of(deck).result, summary["result"]),
            ],
            summary,
            title=deck.simulation.title,
            site=at_site.site if at_site else None,
            loads=at_site.loads if at_site else None,
        )

    @classmethod
    def of_diff(cls, diff: Diff) -> Report:
        sides = zip(("old", "new"), (OLD, NEW), (diff.old, diff.new), diff.checks, strict=True)
        return cls(
            [Subject(label, colour, Analysis(deck), check.to_dict()) for label, colour, deck, check in sides],
            diff=diff,
        )

    def _design_rows(self) -> list[list[str]]:
        summary = self.summary
        if summary is None or summary["froude"] is None:
            return []
        froude, result = summary["froude"], summary["result"]
        rows = (
            ("Displacement", "m³", froude["displacement_m3"], result["displacement_m3"], 0),
            (
                "Floater with ballast",
                "t",
                froude["floater_mass_kg"] / 1e3,
                result["masses_kg"]["floater"] / 1e3,
                0,
            ),
            ("Height of the centre of gravity", "m", froude["cog_z_m"], result["cog_m"][2], 2),
            ("Tilt at peak thrust", "deg", froude["tilt_deg"], result["rated"]["pitch_deg"], 2),
        )
        return [
            ["", "", "pure Froude", "result"],
            *([a, b, *("-" if v is None else f"{v:,.{n}f}" for v in (c, d))] for a, b, c, d, n in rows),
        ]

    def html(self) -> bytes:
        verified = self.verification.to_dict() if self.verification else None
        loads = self.loads.to_dict() if self.loads else None
        return (
            page_template("report.html.j2")
            .render(
                subjects=self.subjects,
                title=self.title or self.subjects[-1].deck.simulation.title or "Floating wind turbine",
                parameters=[
                    ["", "", *(one.label for one in self.subjects)],
                    *side_by_side(*(one.figures for one in self.subjects)),
                ],
                summary=self.summary,
                similarity=self.summary and "ratios" in self.summary and similarity_sentence(self.summary),
                one_drawn=not math.isclose(self.subjects[0].scale, self.subjects[-1].scale),
                mooring=self.summary
                and self.summary["mooring"]
                and mooring_sentence(self.summary["mooring"]),
                design=self._design_rows(),
                images=embedded(self.charts),
                verdict=self.diff and wording.verdict(self.diff),
                changes=(
                    [
                        (title, [wording.HEADING, *wording.change_rows(changes)])
                        for title, changes in wording.sections(self.diff)
                    ]
                    if self.diff
                    else []
                ),
                limits=self.summary and "limits" in self.summary and limit_rows(self.summary["limits"]),
                hull=self.summary and "binding" in self.summary and hull_sentence(self.summary["hull"]),
                binding=self.summary
                and self.summary.get("binding")
                and binding_rows(self.summary["binding"]),
                loads=loads,
                extremes=loads and extreme_rows(loads),
                fatigue=loads and [*fatigue_sentences(loads), *strength_sentences(loads)],
                verified=verified,
                verification=verified and verification_rows(verified),
                assumed=_ASSUMED,
            )
            .encode()
        )

    def files(self, kind: str) -> dict[str, bytes]:
        """The figures as SVG or PNG, and the tables as CSV."""
        files = {f"{chart.name}.{kind}": image(chart.figure, kind) for chart in self.charts}
        rows = ([f.label, f.unit, *(f.value(one.figures) for one in self.subjects)] for f in FIGURES)
        files["parameters.csv"] = csv_text([["figure", "unit", *(one.label for one in self.subjects)], *rows])
        for subject in self.subjects:
            rao = subject.figures["rao"]
            tables = {name: subject.figures[name] for name in ("steady_curve", "closed_loop", "findings")}
            tables["rao"] = rao and [
                dict(zip(rao, row, strict=True)) for row in zip(*rao.values(), strict=True)
            ]
            for name, points in tables.items():
                if points:
                    suffix = f"-{subject.label}" if len(self.subjects) > 1 else ""
                    files[f"{name.replace('_', '-')}{suffix}.csv"] = csv_text(
                        [list(points[0]), *(list(point.values()) for point in points)]
                    )
        if self.loads:
            files["loads.csv"] = csv_text(condition_rows(self.loads.conditions))
        if self.diff:
            changes = (
                [change.module, *row]
                for change, row in zip(self.diff.changes, wording.change_rows(self.diff.changes), strict=True)
            )
            files["changes.csv"] = csv_text([["module", *wording.HEADING[:-1], "detail"], *changes])
        return files
