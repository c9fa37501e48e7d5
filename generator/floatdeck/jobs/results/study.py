"""A folder of load cases as a study: its load cases, and the deck and site that they were written from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from floatdeck.formats.cases_folder import SOURCE
from floatdeck.formats.manifest import read_manifest
from floatdeck.formats.outputs import Output
from floatdeck.formats.read import read_deck
from floatdeck.formats.run_state import Inputs, RunFolder, Status, stated_number
from floatdeck.formats.run_table import RUN_TABLE, Run, read_runs
from floatdeck.formats.site.site_file import read_site
from floatdeck.formats.write import MAIN_FILE
from floatdeck.jobs.cases.runs import SITE_FILE
from floatdeck.model.deck import Deck
from floatdeck.model.load_cases import DLCS, dlc_of
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import DEFAULT


@dataclass(frozen=True)
class Case:
    """A load case, with a run for each seed."""

    name: str  # the condition's, unless that has several load cases
    runs: Sequence[Run]

    @property
    def first(self) -> Run:
        return self.runs[0]

    @property
    def probability(self) -> float | None:
        return None if self.first.probability is None else sum(run.probability or 0.0 for run in self.runs)


class Study:
    """A folder of the first release has no site and no source, so both are taken from its runs."""

    def __init__(self, directory: Path) -> None:
        self.directory, self.runs, self._inputs = directory, read_runs(directory), Inputs()
        grouped: dict[tuple[str, str | None], list[Run]] = {}
        for run in self.runs:
            grouped.setdefault((run.condition, run.load_case), []).append(run)
        counts = Counter(condition for condition, _ in grouped)
        self.cases = [
            Case(name if name and counts[condition] > 1 else condition, runs)
            for (condition, name), runs in grouped.items()
        ]

    def folder(self, run: Run) -> RunFolder:
        return RunFolder(self.directory / run.folder, self._inputs)

    def record(self, run: Run) -> tuple[Status, Output | None]:
        """What follows the run's settling."""
        folder = self.folder(run)
        status, output = folder.finished()
        if output is None:
            return status, None
        # An edited deck may end before the table's record starts, or state a start of its own.
        settled = output.time[0] > 0 or output.time[-2] <= run.record_start_s
        return status, output if settled else output.since(run.record_start_s)

    def edited(self, run: Run) -> list[str]:
        return self.folder(run).edited(self._written) if self._written else []

    def edited_lists(self) -> list[str]:
        """Which of the table of runs and the site are no longer as floatdeck wrote them."""
        names = (name for name in (RUN_TABLE, SITE_FILE) if name in self._written)
        return [name for name in names if self._inputs.hash(self.directory / name) != self._written[name]]

    @cached_property
    def _written(self) -> dict[str, str | None]:
        manifest = read_manifest(self.directory)
        return dict(manifest.files) if manifest else {}

    @cached_property
    def deck(self) -> Deck:
        if (source := self.directory / SOURCE / MAIN_FILE).is_file():
            return read_deck(source)
        fullest = max(
            self.runs, key=lambda run: (run.rotor == "operating", run.wave_height_m > 0, run.wind_speed_m_s)
        )
        return read_deck(self.directory / fullest.main_file)

    def _from_files(self, case: Case) -> Condition:
        run = case.first
        deck = read_deck(self.directory / run.main_file)
        sea, wind = deck.site.sea, deck.site.wind
        assert sea is not None
        field = (self.directory / run.turbsim_input).read_text() if run.turbsim_input else ""
        headings = {
            "wind_heading_deg": -wind.number("PropagationDir") if wind else None,
            "wave_heading_deg": sea.number("WaveDir") if run.wave_height_m else None,
            "current_heading_deg": sea.number("CurrSSDir") if sea["CurrMod"] else None,
        }
        return Condition(
            name=run.condition,
            rotor="operating" if run.rotor == "operating" else "parked",
            wind_speed_m_s=run.wind_speed_m_s,
            turbulence=(stated_number(field, "IECturbc") or 0.0) / 100,
            shear_exponent=wind.number("PLexp") if wind else 0.14,
            wave_height_m=run.wave_height_m,
            wave_period_s=run.wave_period_s,
            peak_shape=None
            if sea["WavePkShp"] == DEFAULT or not run.wave_height_m
            else sea.number("WavePkShp"),
            current_m_s=sea.number("CurrSSV0") * bool(sea["CurrMod"]),
            duration_s=run.record_end_s - run.record_start_s,
            probability=case.probability and min(case.probability, 1.0),
        ).model_copy(update=headings if any(headings.values()) else {})

    @cached_property
    def site(self) -> Metocean:
        if (self.directory / SITE_FILE).is_file():
            return read_site(self.directory / SITE_FILE)
        return Metocean(conditions=tuple(self._from_files(case) for case in self.cases))

    @cached_property
    def _conditions(self) -> dict[str, Condition]:
        return {one.name: one for one in self.site.conditions}

    def source(self, case: Case) -> Condition:
        """As the site has it."""
        return self._conditions.get(case.first.condition) or self._from_files(case)

    def condition(self, case: Case) -> Condition:
        """As the load case has it."""
        run = case.first
        keys = ("turbulence", "wind_heading_deg", "wave_heading_deg", "current_heading_deg")
        own = {key: getattr(run, key) for key in keys if getattr(run, key) is not None}
        return self.source(case).model_copy(
            update={**own, "name": case.name, "probability": case.probability}
        )

    def dlc(self, case: Case) -> tuple[str | None, float | None]:
        """With its load factor."""
        run = case.first
        name = run.dlc if run.load_case else dlc_of(self.source(case), run.rotor == "operating")
        return name, run.load_factor or (DLCS[name].load_factor if name in DLCS else None)
