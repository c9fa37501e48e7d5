"""From series, scatter tables and design bases to one site file with a few dozen fatigue conditions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from floatdeck.checks.loads.site_doubts import site_findings
from floatdeck.errors import InputError
from floatdeck.formats import output_folder
from floatdeck.formats.site import site_file, times
from floatdeck.formats.site.headings import IGNORED, meaning_of
from floatdeck.formats.site.site_file import Part
from floatdeck.formats.site.site_text import site_text
from floatdeck.formats.site.table import Choices, Table
from floatdeck.formats.site.tables import read_tables
from floatdeck.formats.site.values import values_of
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.load_cases import dlc_of
from floatdeck.model.metocean import CALM_PERIOD, SHEAR_EXPONENT, Condition, Metocean
from floatdeck.model.typed.validation import validated
from floatdeck.model.values import Array, rounded
from floatdeck.physics.metocean.binning import WIND_EDGES, binned
from floatdeck.physics.metocean.turbulence_models import (
    REFERENCE_INTENSITY,
    normal_turbulence,
    offshore_turbulence,
)

USUAL_COUNT, USUAL_HUB_HEIGHT = 48, 150.0
_WIND, _TURBULENCE = "wind_speed_m_s", "turbulence"
_WELL_KEPT = 0.1
_MANY_LEFT_OUT = 0.1
_DECIMALS = {_WIND: 2, _TURBULENCE: 4, "wave_height_m": 3, "wave_period_s": 2, "duration_s": 0}
_EXTREMES = {
    "1.6": ("severe sea", "name: severe, dlc: 1.6"),
    "6.1": ("50-year storm", "name: storm, dlc: 6.1"),
    "6.3": ("1-year storm", "name: storm-1-year, dlc: 6.3"),
}


@dataclass(frozen=True)
class Options:
    choices: Choices = field(default_factory=Choices)
    conditions: int = USUAL_COUNT
    hub_height: float | None = None
    wind_height: float | None = None
    shear: float = SHEAR_EXPONENT
    turbulence: str | None = None  # a category, or a share
    keys: dict[str, Any] = field(default_factory=dict)  # of the whole site


@dataclass(frozen=True)
class MadeSite:
    site: Metocean
    damage_kept: dict[str, tuple[float, float]] | None  # None where nothing was binned
    findings: list[Finding]


@dataclass
class _States:
    """The states that make up the life: an array for each key of a condition, with no gaps."""

    arrays: dict[str, Array]
    weights: Array
    origin: Origin


class _Maker:
    def __init__(self, options: Options) -> None:
        self.options, self.findings = options, list[Finding]()
        self.stated: list[tuple[dict[str, Any], str]] = []
        self.states: _States | None = None
        self.conditions: list[tuple[Condition, Origin]] = []
        self.hub = options.hub_height

    def _wind_gain(self, stated_height: float | None, is_series: bool, origin: Origin) -> float:
        """The ratio of the hub's height to that of one table's wind."""
        height = stated_height or self.options.wind_height
        if stated_height and self.options.wind_height not in (None, stated_height) and is_series:
            message = f"the heading says that the wind is at {stated_height:g} m; leave the option out"
            raise InputError(message, *origin, "--wind-height")
        if height is None:
            message = (
                "The wind's height is not given, so it is taken to be the hub's. A series often has its wind at 10 m,"
                " where it is a third weaker; if so, give --wind-height 10."
            )
            plain = "The wind's height is not given, so it is taken to be the hub's."
            self.findings.append(
                warning("wind-to-hub", message, origin) if is_series else note("wind-to-hub", plain, origin)
            )
            return 1.0
        self.hub = self.hub or USUAL_HUB_HEIGHT
        if height != self.hub:
            message = (
                f"The wind is taken from {height:g} m to a hub at {self.hub:g} m by a power law: times"
                f" {(self.hub / height) ** self.options.shear:.3f} for the exponent {self.options.shear:g}, unless a"
                " row has its own. A turbine with another hub gets its wind by the same law."
            )
            guessed = not (stated_height or is_series)
            message += " If this table's wind is at the hub, head it `U at hub`." * guessed
            self.findings.append((warning if guessed else note)("wind-to-hub", message, origin))
        return self.hub / height

    def _take_series(self, table: Table) -> None:
        values, origin = values_of(table), table.sheet.origin(table.heading_line)
        self.findings += [*values.notes, *times.coverage(table)]
        arrays = values.arrays
        arrays["wave_period_s"][arrays["wave_height_m"] == 0] = CALM_PERIOD
        empty = [key for key, array in arrays.items() if np.isnan(array).all()]
        whole = ~np.any([np.isnan(array) for array in arrays.values()], axis=0) & (
            arrays["wave_period_s"] >= 1
        )
        counts = "; ".join(
            f"{heading} has {', '.join(f'{count:,} of {cell}' for cell, count in fills.most_common(4))}"
            for heading, fills in values.fills.items()
            if fills
        )
        if not whole.any():
            advice = f"no row has a value for {empty[0]}" if empty else "every row has a gap"
            raise InputError(
                f'{advice} ({counts}); leave a column out with --column "HEADING={IGNORED}"', *origin
            )
        left_out = int((~whole).sum())
        message = f"{left_out:,} rows have a gap, a fill value or an impossible value, and are left out"
        grade = warning if left_out > _MANY_LEFT_OUT * len(whole) else note
        counts += ". Is a column in another unit than its heading says" * (grade is warning and bool(counts))
        ending = "?" if counts.endswith("says") else "."
        self.findings.append(
            grade("site-gaps", table.sheet.said(f"{message}{f': {counts}' * bool(counts)}{ending}"), origin)
        )
        keys = site_file.site_keys(table, values)
        arrays = {key: array[whole] for key, array in arrays.items()}
        if _WIND in arrays:
            height = keys.pop("wind_height_m", None)
            ratio = 1.0 if values.wind_at_hub and not height else self._wind_gain(height, True, origin)
            gain = ratio ** arrays.get("shear_exponent", self.options.shear)
            arrays[_WIND] = arrays[_WIND] * gain
            arrays |= {_TURBULENCE: arrays[_TURBULENCE] / gain} if _TURBULENCE in arrays else {}
        self.stated.append((keys, origin.file))
        if self.states:
            raise InputError(
                f"{self.states.origin.file} already holds a series; join the two in one table", *origin
            )
        self.states = _States(arrays, np.full(whole.sum(), 1 / whole.sum()), origin)

    def _take_list(self, part: Part) -> None:
        keys = site_file.stated_keys(part.site)
        height, windy = (
            keys.pop("wind_height_m", None),
            any(one.wind_speed_m_s for one in part.site.conditions),
        )
        ratio = (
            self._wind_gain(height, False, part.origins[0])
            if windy and (height or not part.wind_at_hub)
            else 1.0
        )
        self.findings += part.notes
        self.stated.append((keys, part.origins[0].file))
        for one, origin in zip(part.site.conditions, part.origins, strict=True):
            if "shear_exponent" not in one.model_fields_set and self.options.shear != SHEAR_EXPONENT:
                one = one.model_copy(update={"shear_exponent": self.options.shear})
            self.conditions.append((one.with_wind_at(ratio) if ratio != 1 else one, origin))

    def take(self, path: Path) -> set[str]:
        """Gives the file's headings."""
        if site_file.is_yaml(path):
            self._take_list(site_file.yaml_part(path))
            return set()
        tables = read_tables(path, self.options.choices)
        for table in tables:
            self._take_series(table) if table.is_series else self._take_list(site_file.table_part(table))
        return {column.heading for table in tables for column in table.columns}

    def _modelled_turbulence(self, wind: Array) -> tuple[Array, str]:
        chosen = self.options.turbulence
        if chosen is None:
            words = "that of open sea in IEC 61400-3 (Charnock's roughness, 90 % quantile)"
            return offshore_turbulence(wind, self.hub or USUAL_HUB_HEIGHT), words
        if chosen in REFERENCE_INTENSITY:
            return normal_turbulence(wind, chosen), f"the NTM of IEC 61400-1, category {chosen}"
        return np.full_like(wind, float(chosen)), f"{100 * float(chosen):g} %"

    def add_turbulence(self) -> None:
        """Without any, fatigue would be far too low."""
        words, states = "", self.states
        if states and _WIND in states.arrays and _TURBULENCE not in states.arrays:
            states.arrays[_TURBULENCE], words = self._modelled_turbulence(states.arrays[_WIND])
        for n, (one, origin) in enumerate(self.conditions):
            if one.wind_speed_m_s and _TURBULENCE not in one.model_fields_set:
                intensity, words = self._modelled_turbulence(np.array([one.wind_speed_m_s]))
                self.conditions[n] = (
                    one.model_copy(update={_TURBULENCE: round(float(intensity[0]), 4)}),
                    origin,
                )
        if words:
            message = f"Where no turbulence is given, it is {words}. --turbulence chooses A, B, C or a share."
            self.findings.append(note("site-turbulence", message))
        elif self.options.turbulence:
            self.findings.append(
                warning("idle-key", "--turbulence has no effect, since every wind has its own.")
            )

    def gather_states(self) -> None:
        """Conditions with a probability become states to bin, if they are too many."""
        lifelong = [(one, origin) for one, origin in self.conditions if one.probability is not None]
        if lifelong and self.states:
            message = (
                f"this has a probability, but {self.states.origin.file} covers the whole life; remove it"
            )
            raise InputError(message, *lifelong[0][1], "probability")
        rows = [
            one.model_dump(exclude_none=True, exclude={"name", "dlc"})
            for one, _ in lifelong
            if one.probability
        ]
        if len(rows) <= self.options.conditions:
            return
        stated = set().union(*(one.model_fields_set for one, _ in lifelong))
        for key in sorted(set().union(*rows) - set(rows[0]).intersection(*rows) | ({"rotor"} & stated)):
            if key != "rotor" or any("rotor" in row for row in rows):
                advice = "give it in every row or in none" if key != "rotor" else "leave it to the wind"
                raise InputError(
                    f"bins cannot keep this apart; {advice}, or keep all rows with --conditions {len(rows)}",
                    *lifelong[0][1],
                    key,
                )
        arrays = {key: np.array([row[key] for row in rows]) for key in rows[0] if key in stated}
        self.states = _States(arrays, arrays.pop("probability"), lifelong[0][1])
        self.conditions = [pair for pair in self.conditions if pair[0].probability is None]

    def bin_states(self) -> dict[str, tuple[float, float]] | None:
        if self.states is None:
            return None
        result = binned(self.states.arrays, self.states.weights, self.options.conditions)
        shear = {"shear_exponent": self.options.shear} if self.options.shear != SHEAR_EXPONENT else {}
        rows = [shear | row for row in _named(result.bins)]
        conditions = validated(
            Metocean, {"conditions": rows}, self.states.origin.file, what="site"
        ).conditions
        self.conditions[:0] = [(one, self.states.origin) for one in conditions]
        kept = {"lines": result.lines, "towers": result.towers}
        shares = ", and ".join(f"{low:.0%} to {high:.0%} in {part}" for part, (low, high) in kept.items())
        message = (
            f"{len(self.states.weights):,} states are merged into {len(rows)} conditions. Of the fatigue damage in"
            f" generic floaters, these keep {shares}."
        ).replace("%", " %")
        poor = any(abs(ratio - 1) > _WELL_KEPT for pair in kept.values() for ratio in pair)
        self.findings.append(
            warning("site-bins", f"{message} Give more --conditions.") if poor else note("site-bins", message)
        )
        return kept


def _named(bins: Sequence[dict[str, float]]) -> Iterator[dict[str, Any]]:
    """In the order of wind and Hs, and rounded to read well."""
    taken = Counter[str]()

    def place(one: dict[str, float]) -> tuple[int, float]:
        return int(np.digitize(one.get(_WIND, 0.0), WIND_EDGES)), one["wave_height_m"]

    for one in sorted(bins, key=place):
        row = {
            key: round(value) % 360 if key.endswith("_deg") else round(value, _DECIMALS.get(key, 3))
            for key, value in one.items()
        }
        name = f"U{one[_WIND]:.0f}-" if _WIND in one else ""
        name += f"Hs{one['wave_height_m']:.1f}-Tp{one['wave_period_s']:.0f}"
        taken[name] += 1
        suffix = f"-{taken[name]}" * (taken[name] > 1)
        yield {"name": name + suffix, **row, "probability": rounded(one["probability"], 4)}


def _lacking(site: Metocean) -> tuple[list[Finding], list[str]]:
    """What cannot be judged, and lines of the file for the user to fill in."""
    present = {dlc_of(one) for one in site.conditions}
    findings, absent = [], [dlc for dlc in _EXTREMES if dlc not in present]
    if not any(one.wind_speed_m_s for one in site.conditions):
        message = "The site has no wind, so the rotor is parked throughout, and the loads of thrust cannot be judged."
        findings.append(warning("site-incomplete", message))
    if "1.2" not in present:
        message = "No condition has a probability, so fatigue (DLC 1.2) cannot be judged."
        findings.append(warning("site-incomplete", message))
    if not absent:
        return findings, []
    seas = ", no ".join(f"{_EXTREMES[dlc][0]} (DLC {dlc})" for dlc in absent)
    harm = (
        "that DLC cannot be written"
        if absent == ["6.3"]
        else "strength (ULS), offset and air gap cannot be judged"
    )
    message = (
        f"The site has no {seas}, so {harm}. floatdeck does not extrapolate extremes from data. Take them from your"
        " design basis: fill in the file's last lines, or name their table as a further FILE."
    )
    findings.append((note if absent == ["6.3"] else warning)("site-incomplete", message))
    blanks = "wind_speed_m_s: ?, turbulence: ?, wave_height_m: ?, wave_period_s: ?, current_m_s: ?"
    lines = ["From your design basis, with the wind at the same height as above:"]
    return findings, [*lines, *(f"- {{{_EXTREMES[dlc][1]}, {blanks}}}" for dlc in absent)]


def _check(options: Options) -> None:
    for heading, key in options.choices.columns.items():
        if key != IGNORED and meaning_of(key) is None:
            message = f"{key} is no key for {heading}; give that of a condition, such as wave_height_m, or {IGNORED}"
            raise InputError(message, key="--column")
    if options.conditions <= len(WIND_EDGES):
        raise InputError(f"the bands of wind alone need {len(WIND_EDGES) + 1} conditions", key="--conditions")


def make_site(files: Sequence[Path], output: Path, options: Options) -> MadeSite:
    """Write the site that the files make up together."""
    _check(options)
    inputs = {str(path.resolve()) for path in files}
    output_folder.check_file(output, inputs, kind="site")
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("the site is written as YAML; end its name in .yaml", str(output))
    maker = _Maker(options)
    headings = set().union(*(maker.take(path) for path in files))
    if unseen := [heading for heading in options.choices.columns if heading not in headings]:
        raise InputError(
            f"no table has the heading {unseen[0]}; they have {', '.join(sorted(headings))}", key="--column"
        )
    maker.add_turbulence()
    maker.gather_states()
    kept = maker.bin_states()
    conditions, origins = zip(*maker.conditions, strict=True)
    keys = {
        "title": files[0].stem,
        **site_file.joined_keys(maker.stated),
        **options.keys,
        "wind_height_m": maker.hub,
    }
    site = validated(Metocean, {**keys, "conditions": list(conditions)}, str(files[0]), what="site")
    lacking, blanks = _lacking(site)
    findings = [*maker.findings, *site_findings(site_file.ready([Part(site, origins)])), *lacking]
    above = [
        f"Made by floatdeck site from {', '.join(path.name for path in files)}.",
        *(one.message for one in findings),
    ]
    output_folder.write_file(output, site_text(site, above, blanks).encode(), inputs, kind="site")
    return MadeSite(site, kept, findings)
