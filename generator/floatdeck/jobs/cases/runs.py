"""The files and the row of each run."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping
from dataclasses import replace

from floatdeck.design.run.conditions import with_load_channels
from floatdeck.design.run.events import running_for
from floatdeck.errors import InputError, Unmodelled
from floatdeck.formats.cases_folder import SOURCE, Contents, RunFiles
from floatdeck.formats.modules import turbsim
from floatdeck.formats.run_table import RUN_TABLE, Run, table_text
from floatdeck.formats.site.site_text import site_text
from floatdeck.formats.write import MAIN_FILE
from floatdeck.formats.write_shared import SharedFiles
from floatdeck.jobs.condition_deck import ConditionDecks, folder_name, with_patient_solver
from floatdeck.jobs.write_deck import ready_for
from floatdeck.model.findings import Finding, Origin
from floatdeck.model.load_cases import DLCS, LoadCase
from floatdeck.model.metocean import Condition, Metocean, signed
from floatdeck.physics.loads.response import Response, ResponseModel

SITE_FILE = "site.yaml"
_USUAL_END = 4200.0  # s; the common files of a run this long have the plain names


class Runs:
    """The rows and the files of the load cases so far."""

    def __init__(self, model: ResponseModel, site: Metocean, version: str, seeds: int) -> None:
        self.model, self.site, self.version, self.seeds = model, site, version, seeds
        self.decks = ConditionDecks(model.analysis)
        usual = running_for(with_load_channels(model.analysis.deck), _USUAL_END)[0]
        self.usual = ready_for(usual, version)[0]
        self.shared = SharedFiles(self.usual, version)
        self.rows: list[Run] = []
        self.files: dict[str, RunFiles] = {}
        self.changes: dict[str, list[Finding]] = {}
        self._last: tuple[Condition, Response] | None = None

    def _response(self, condition: Condition) -> Response:
        if self._last is None or self._last[0] != condition:
            try:
                self._last = condition, self.model.solve_afresh(condition)
            except Unmodelled as obstacle:
                message = f"the condition {condition.name} has no mean to start from: {obstacle.message}"
                raise InputError(message, obstacle.file, obstacle.line, obstacle.key) from None
        return self._last[1]

    def _folder(self, case: LoadCase, seed: int, files: RunFiles) -> str:
        """It ends in a hash of all the run's inputs, so that outputs never lie beside other inputs than theirs."""
        digest = hashlib.sha256(case.name.encode())
        for name, content in sorted(files.own.items()):
            digest.update(name.encode() + content)
        digest.update("".join(self.shared.hashes[name] for name in sorted(files.common)).encode())
        dlc = f"dlc{case.dlc}" if case.dlc else ""
        identity = folder_name(case.identity)
        words = (
            dlc * (not identity.startswith(dlc)),
            identity,
            case.variant.replace(" ", "-"),
            f"seed{seed}",
        )
        return "-".join(filter(None, (*words, digest.hexdigest()[:8])))

    def add(self, case: LoadCase) -> None:
        condition, response = case.condition, self._response(case.condition)
        placed = self.decks.of(case, response)
        settled, steps = ready_for(
            with_patient_solver(with_load_channels(placed.deck), case, self.version), self.version
        )
        placed = replace(placed, deck=settled)
        wind_heading, wave_heading, current_heading = map(signed, condition.headings)
        for seed in range(1, self.seeds + 1):
            seeded = placed.seeded(seed)
            rendered = self.shared.render(seeded.deck)
            wind = {turbsim.INPUT_FILE: seeded.turbsim_input.encode()} if seeded.turbsim_input else {}
            files = RunFiles(rendered.files | wind, rendered.common)
            folder = self._folder(case, seed, files)
            if folder in self.files:
                origin = self.site.reading.origins.get(condition.name, Origin())
                raise InputError("this row repeats another; merge the two, or give each a name", *origin)
            self.files[folder] = files
            said = (*self.changes.get(condition.name, ()), *placed.notes, *steps, *rendered.notes)
            self.changes[condition.name] = list(dict.fromkeys(said))
            main, wind_input = f"{folder}/{MAIN_FILE}", f"{folder}/{turbsim.INPUT_FILE}" if wind else None
            row = Run(
                run=len(self.rows) + 1,
                condition=condition.name,
                seed=seed,
                main_file=main,
                turbsim_input=wind_input,
                rotor="operating" if response.rest.wind else "idling" if case.idling else "parked",
                wind_speed_m_s=condition.wind_speed_m_s,
                wave_height_m=condition.wave_height_m,
                wave_period_s=condition.wave_period_s,
                probability=condition.probability and condition.probability / self.seeds,
                record_start_s=placed.start,
                record_end_s=settled.simulation.number("TMax"),
                wave_seed=seeded.wave_seed,
                wind_seed=seeded.wind_seed,
                command=f"turbsim {wind_input} && " * bool(wind) + f"openfast {main}",
                dlc=case.dlc,
                load_factor=DLCS[case.dlc].load_factor if case.dlc else None,
                load_case=case.name,
                turbulence=condition.turbulence,
                current_m_s=condition.current_m_s,
                wind_heading_deg=wind_heading,
                wave_heading_deg=wave_heading,
                current_heading_deg=current_heading,
                yaw_error_deg=case.yaw_error,
                broken_line=placed.broken_line,
            )
            self.rows.append(row)

    def contents(self, about_source: Mapping[str, bytes]) -> Contents:
        """`results` predicts from the source deck, which is kept with the files `about_source`."""
        source = self.shared.render(self.usual)
        used = source.common.union(*(files.common for files in self.files.values()))
        common = {name: content for name, content in self.shared.files.items() if name in used}
        about = "The site of these runs, with winds at the hub and headings in the floater's axes."
        tables = {SITE_FILE: site_text(self.site, [about]).encode(), RUN_TABLE: table_text(self.rows)}
        kept = {f"{SOURCE}/{name}": content for name, content in {**source.files, **about_source}.items()}
        return Contents(self.files, common, kept | tables)
