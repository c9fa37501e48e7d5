"""Planning the tests of a deck, and running them side by side."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from floatdeck.checks.figures import tidy
from floatdeck.checks.rules import in_order
from floatdeck.design.record import design_of
from floatdeck.design.run.events import without_never_events
from floatdeck.errors import InputError, Unmodelled
from floatdeck.formats import output_folder
from floatdeck.formats.modules import turbsim
from floatdeck.formats.outputs import Series
from floatdeck.formats.read import read_deck
from floatdeck.formats.run_state import RunFolder, State, Status
from floatdeck.formats.write import MAIN_FILE, render_deck
from floatdeck.jobs.foresight import foreseen, gathered
from floatdeck.jobs.load_case import read_case
from floatdeck.jobs.running.one_run import Task
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.running.side_by_side import Progress, locally, simulate_all
from floatdeck.jobs.verify import trials
from floatdeck.jobs.verify.scale_model import model_trial
from floatdeck.jobs.verify.site_trials import LONGEST_RECORD, chosen_conditions, site_trial
from floatdeck.jobs.verify.trials import Outcome, Trial
from floatdeck.jobs.write_deck import CASE_FILE, SUMMARY_FILE, ready_for
from floatdeck.model.case import Storm, build_case
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.loads.response import ResponseModel
from floatdeck.similarity.deck import at_full_size
from floatdeck.similarity.remark import model_scale, require_full_size
from floatdeck.similarity.units import more_decimals

_SECONDS_PER_SECOND = 30  # of the clock, for each simulated; the default time-out


@dataclass
class Verification:
    openfast_version: str
    outcomes: list[Outcome] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    series: dict[str, Series] = field(default_factory=dict, repr=False)
    model_scale: float = 1.0
    findings: list[Finding] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return all(outcome.passed is not False for outcome in self.outcomes)

    def to_dict(self) -> dict[str, Any]:
        decimals = 5 + max(more_decimals(self.model_scale), 0)
        results = [tidy(asdict(outcome), decimals) for outcome in self.outcomes]
        return {
            "format_version": 1,
            "openfast_version": self.openfast_version,
            "passed": self.ok,
            "results": results,
            "skipped": self.skipped,
            "findings": [asdict(found) for found in self.findings],
            **({} if self.model_scale == 1 else {"model_scale": self.model_scale}),
        }


@dataclass(frozen=True)
class Plan:
    trials: list[Trial]
    failed: list[Outcome]
    skipped: dict[str, str]


def _storm_and_strength(deck: Deck, case_file: Path | None) -> tuple[Storm | None, float | None]:
    """From the case and summary that the deck was designed with, in memory or beside its main file."""
    storm, strength = None, None
    if deck.design:
        sized = design_of(deck).figures.mooring
        storm, strength = design_of(deck).case.site.storm, sized.breaking_load_n if sized else None
    beside = Path(deck.provenance.path).parent if deck.provenance.path else None
    if case_file is None and beside and (beside / CASE_FILE).is_file():
        case_file = beside / CASE_FILE
    if case_file:
        values, lines = read_case(case_file)
        storm = build_case({"floater": "", **values}, str(case_file), lines).site.storm
    if beside and (beside / SUMMARY_FILE).is_file():
        try:
            strength = float(json.loads((beside / SUMMARY_FILE).read_bytes())["mooring"]["breaking_load_n"])
        except (ValueError, KeyError, TypeError):
            strength = None
    return storm, strength


def _reason_to_skip(name: str, deck: Deck, storm: Storm | None) -> str | None:
    if name == "storm" and storm is None:
        return "the case gives no site.storm"
    if name in ("rated", "steps", "storm") and not (deck.turbine.aero and deck.site.wind):
        return "the deck has no wind or no aerodynamics"
    if name in ("rated", "steps") and deck.controller is None:
        return "the deck has no controller"
    return None


def plan(deck: Deck, tests: Sequence[str], case_file: Path | None = None) -> Plan:
    if (scale := model_scale(deck)) != 1:
        full_size = plan(at_full_size(deck), tests, case_file)
        return replace(full_size, trials=[model_trial(trial, scale) for trial in full_size.trials])
    analysis, (storm, strength) = Analysis(deck), _storm_and_strength(deck, case_file)
    _ = analysis.system  # a hull that is not modelled has no prediction to verify
    result = Plan([], [], {})
    for name in tests:
        trial, reason = None, _reason_to_skip(name, deck, storm)
        controller = deck.controller
        if (
            not reason
            and name in ("rated", "steps")
            and controller
            and deck.uses_library
            and not Path(controller.library).is_file()
        ):
            result.failed.append(
                Outcome(
                    name,
                    "run",
                    None,
                    None,
                    "the controller library was not found; pass --controller-library",
                    False,
                )
            )
            continue
        try:
            if reason:
                pass
            elif name in trials.DECAYS:
                trial, reason = trials.decay(analysis, name), "the motion is locked, or nothing restores it"
            elif name == "storm" and storm:
                trial = trials.storm(analysis, storm, strength)
            else:
                trial = {"equilibrium": trials.equilibrium, "rated": trials.rated, "steps": trials.steps}[
                    name
                ](analysis)
        except NoEquilibrium as problem:
            result.failed.append(Outcome(name, "run", None, None, f"not run, since {problem.message}", False))
            continue
        except Unmodelled as problem:
            reason = problem.message
        if trial:
            result.trials.append(trial)
        else:
            result.skipped[name] = reason or ""
    return result


def with_site(
    planned: Plan, deck: Deck, site: Metocean, names: Sequence[str], duration: float | None, turbulent: bool
) -> Plan:
    """The plan with conditions of a site added. Unless `turbulent`, their wind is steady, in the prediction too."""
    require_full_size(deck, "a site")
    model, result = (
        ResponseModel(Analysis(deck)),
        Plan([*planned.trials], [*planned.failed], {**planned.skipped}),
    )
    for number, condition in enumerate(chosen_conditions(model.analysis, site, names), 1):
        if condition.turbulence and not turbulent:
            result.skipped[f"turbulence in {condition.name}"] = (
                "TurbSim was not found; name it with --turbsim"
            )
        record = duration or min(condition.duration_s, LONGEST_RECORD)
        condition = condition.model_copy(
            update={"duration_s": record, "turbulence": condition.turbulence * turbulent}
        )
        try:
            result.trials.append(site_trial(model, condition, number))
        except NoEquilibrium as problem:
            result.failed.append(
                Outcome(condition.name, "run", None, None, f"not run, since {problem.message}", False)
            )
        except Unmodelled as problem:
            result.skipped[condition.name] = problem.message
    return result


def write_trials(planned: Plan, version: str, directory: Path) -> dict[str, list[Finding]]:
    """Writes a deck for each trial, and gives what writing changed in each."""
    changes = {}
    for trial in planned.trials:
        if (
            version == trial.deck.provenance.version
        ):  # it is tested at the time steps that its owner would run
            deck, notes = without_never_events(trial.deck)
        else:
            deck, notes = ready_for(trial.deck, version)
        wind = {turbsim.INPUT_FILE: trial.turbsim_input.encode()} if trial.turbsim_input else {}
        rendered = render_deck(deck, version)
        output_folder.put(directory / trial.name, rendered.files | wind)
        changes[trial.name] = [found for found in (*notes, *rendered.notes) if found.severity != "note"]
    return changes


def findings_of_trials(changes: Mapping[str, list[Finding]], directory: Path, shown: Path) -> list[Finding]:
    """The changes, and what `check` foresees for the decks in `directory`, each once. Files are named from `shown`."""
    checked = {name: foreseen(read_deck(directory / name / MAIN_FILE), shown / name) for name in changes}
    codes = {found.code for findings in checked.values() for found in findings}
    others = [found for found in gathered(changes) if found.code not in codes]
    return list(in_order([*others, *gathered(checked)]))


def _judged(trial: Trial, status: Status, folder: Path, result: Verification) -> list[Outcome]:
    output = RunFolder(folder).read()[1] if status.state is State.DONE else None
    if output is None:
        return [Outcome(trial.name, "run", None, None, status.reason, False)]
    series = output.series()
    result.series[trial.name] = {name: series[name] for name in ("time", *trial.plotted) if name in series}
    return list(trial.judge(series))


def run(
    deck: Deck,
    planned: Plan,
    program: Program,
    *,
    keep: Path | None = None,
    force: bool = False,
    jobs: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    forewarn: Callable[[list[Finding]], None] | None = None,
) -> Verification:
    """Run the plan on copies of the deck, in the program's version. With `keep`, the runs stay in that folder.

    With `forewarn`, the copies are checked, and it is given the findings before the first run starts.
    """
    if not planned.trials and not planned.failed:
        reasons = "; ".join(f"{name}: {reason}" for name, reason in planned.skipped.items())
        raise InputError(f"none of the tests applies ({reasons})", deck.provenance.path)
    result = Verification(program.version, skipped=planned.skipped, model_scale=model_scale(deck))
    with ExitStack() as stack:
        if keep:
            directory = stack.enter_context(
                output_folder.staged(keep, force, deck.provenance.files, kind="verification")
            )
        else:
            directory = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="floatdeck-")))
        changes = write_trials(planned, program.version, directory)
        if forewarn:
            result.findings = findings_of_trials(changes, directory, keep or Path())
            forewarn(result.findings)

        # The longest first, so that it does not run alone at the end.
        ordered = sorted(planned.trials, key=lambda one: (one.deck.turbine.aero is None, -one.duration))
        tasks = [
            Task(directory / one.name, one.duration, timeout or 600 + _SECONDS_PER_SECOND * one.duration)
            for one in ordered
        ]
        statuses = simulate_all(locally(program, jobs), tasks, progress)
        outcomes = [*planned.failed]
        for trial, task in zip(ordered, tasks, strict=True):
            outcomes += _judged(trial, statuses[task.folder], task.folder, result)
    order = [*trials.TESTS, *(trial.name for trial in planned.trials), *(one.test for one in planned.failed)]
    result.outcomes = sorted(outcomes, key=lambda outcome: order.index(outcome.test))
    result.series = {name: result.series[name] for name in order if name in result.series}
    return result
