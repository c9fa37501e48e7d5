"""From a deck and records of free decays to the deck that reproduces them."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from floatdeck.checks.rules import in_order
from floatdeck.errors import DesignError, InputError, Unmodelled
from floatdeck.formats.decay_records import decay_from_arrays, read_decays
from floatdeck.jobs.calibrate.doubts import doubts, record_doubts
from floatdeck.jobs.calibrate.fitted_inputs import SIZE_OF_A_CHANGE, FittedInput, Scales, fitted_inputs
from floatdeck.jobs.calibrate.result import Calibration, Curves
from floatdeck.model.decay_record import DecayRecord
from floatdeck.model.deck import MOTION_SWITCHES, MOTIONS, Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.scale import RATIO, as_ratio
from floatdeck.model.values import Array, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.modes import mass_matrix
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.decay.fit import Fit, Problem, effect_of, slope_of
from floatdeck.physics.decay.records import USUAL_RELEASE, Decay, decay_of
from floatdeck.physics.decay.signal import Oscillation, oscillation_of
from floatdeck.physics.decay.simulation import Basis, Model
from floatdeck.physics.mooring.dynamics import require_lumped_masses
from floatdeck.similarity.remark import model_scale

RecordLike = str | os.PathLike[str] | Mapping[str, Any]
_NO_EFFECT = 1e-13
_MOST_DECAYS = 36
_OTHER_SCALE = 2.2  # periods that differ by more than this factor are not of one size of floater


def _scale_of(given: float | str) -> float:
    parts = RATIO.fullmatch(str(given).strip())
    try:
        scale = float(parts[1]) / float(parts[2]) if parts else float(given)
    except (ValueError, TypeError, ZeroDivisionError):
        scale = math.nan
    if not 1e-3 <= scale <= 1e3:
        raise InputError(
            f"write the records' lengths over the deck's, such as 1:50, not {given}", key="scale"
        )
    return scale


def _records(given: Sequence[RecordLike]) -> list[DecayRecord]:
    records = []
    for n, one in enumerate(given, 1):
        is_path = isinstance(one, str | os.PathLike)
        records += read_decays(Path(one)) if is_path else [decay_from_arrays(one, f"decay {n}")]  # type: ignore[arg-type]
    if not 1 <= len(records) <= _MOST_DECAYS:
        raise InputError(f"give from 1 to {_MOST_DECAYS} records of decays, not {len(records)}", key="decay")
    return records


def _refuse_foreign(decay: Decay, analysis: Analysis, scale: float) -> None:
    motion, name = MOTIONS[decay.motion], decay.record.name
    if motion not in analysis.modes:
        switch = MOTION_SWITCHES[decay.motion]
        raise InputError(f"this is a decay in {motion}, which the deck locks; set {switch} to True", name)
    own, recorded = analysis.period(motion), decay.release.oscillation.period
    if own and not 1 / _OTHER_SCALE < recorded / own < _OTHER_SCALE:
        message = (
            f"its period in {motion} is {recorded:.3g} s{f' at full size by {as_ratio(scale)}' * (scale != 1)}, and the"
            f" deck's is {own:.3g} s. Check the unit of time; for a model give its scale, which would be about"
            f" --scale {as_ratio(scale * (recorded / own) ** 2, 2)}"
        )
        raise InputError(message, name)


def _modes(analysis: Analysis, decays: Sequence[Decay], usual: Array) -> tuple[Array, Scales]:
    """The shape of each rigid mode, and what it moves and swings with, per unit of its own motion."""
    system, shapes = analysis.system, np.zeros((6, 6))
    inertia, omega, amplitude = np.diag(mass_matrix(system, 0.0))[:6].copy(), np.full(6, 0.1), usual.copy()
    for decay in decays:
        for n, release in decay.releases.items():
            omega[n], amplitude[n] = 2 * math.pi / release.oscillation.period, abs(release.displacement)
    for n, name in enumerate(MOTIONS):
        if mode := analysis.modes.get(name):
            shape = np.zeros(len(system.free))
            shape[system.free] = mode.shape
            omega[n], shapes[n] = mode.frequency or omega[n], shape[:6] / shape[n]
            inertia[n] = shape @ mass_matrix(system, omega[n]) @ shape / shape[n] ** 2
    return shapes, Scales(inertia, omega, amplitude)


def _with_changes(deck: Deck, inputs: Sequence[FittedInput], changes: Array, digits: int = 14) -> Deck:
    values = {
        one.name: rounded(one.value(change), digits) for one, change in zip(inputs, changes, strict=True)
    }
    try:
        return deck.with_inputs(values)
    except InputError as fault:
        raise DesignError(
            f"the records ask for a value that OpenFAST refuses, so fit other inputs: {fault}"
        ) from None


def _system_with(deck: Deck, inputs: Sequence[FittedInput], changes: Array) -> System:
    return Analysis(_with_changes(deck, inputs, changes)).system


def _has_dynamic_lines(deck: Deck, notes: list[Finding]) -> bool:
    if deck.mooring is None or deck.mooring.kind != "MoorDyn" or not deck.mooring.table("Lines"):
        return False
    try:
        require_lumped_masses(deck.mooring)
    except Unmodelled as obstacle:
        message = (
            f"The lines are quasi-static here, since {obstacle.message}. Their drag is then counted twice."
        )
        notes.append(warning("not-modelled", message))
        return False
    return True


def _figures(found: Oscillation | None, per_unit: float) -> dict[str, float | None]:
    values = (found.period, found.damping_ratio, found.quadratic / per_unit) if found else (None,) * 3
    names = ("period_s", "linear_damping_ratio", "quadratic_damping")
    return {name: value and rounded(value, 5) for name, value in zip(names, values, strict=True)}


def _described(decay: Decay, before: Array, after: Array) -> Iterator[tuple[dict[str, Any], Curves]]:
    for n, release in decay.releases.items():
        per_unit, record = math.degrees(1) if n > 2 else 1.0, decay.samples[n]
        offset = float((record - after[:, n]).mean())
        figures = {
            "file": decay.record.name,
            "motion": MOTIONS[n],
            "unit": "deg" if n > 2 else "m",
            "release_s": rounded(decay.release.time, 6),
            "end_s": rounded(decay.release.end, 6),
            "excited_again": decay.release.restarts,
            "cycles": (len(release.oscillation.peaks) - 1) / 2,
            "offset": rounded(per_unit * offset, 4),
            "displacement": rounded(per_unit * (record[0] - offset), 4),
            "rms": rounded(per_unit * float(record.std()), 4),
            "noise": rounded(per_unit * decay.noises[n], 3),
            "record": _figures(release.oscillation, per_unit),
        }
        for name, simulated in (("before", before[:, n]), ("after", after[:, n])):
            found = oscillation_of(decay.times, simulated, (len(release.oscillation.peaks) - 1) / 2)
            misfit = rounded(float((simulated - record).std() / record.std()), 3)
            figures[name] = {**_figures(found, per_unit), "misfit": misfit}
        yield (
            figures,
            Curves(
                decay.times,
                *(per_unit * one for one in (record, before[:, n] + offset, after[:, n] + offset)),
            ),
        )


def _sized(one: FittedInput, deck: Deck, basis: Basis, model: Model) -> FittedInput:
    """An input's own value says nothing of how far it may move: a CoG may lie at zero. Its effect does."""
    slope = slope_of(basis, partial(_system_with, deck, [one]), np.zeros(1), np.ones(1), model)
    if (effect := effect_of(slope, model)) > _NO_EFFECT:
        return one if one.matrix else one._replace(size=one.size * SIZE_OF_A_CHANGE / effect)
    reason = "it changes no mass, stiffness or hull damping, so it cannot be fitted"
    if one.matrix:
        reason = "HydroDyn applies it only to a WAMIT body; fit the members' coefficients with --fit"
    raise InputError(reason, key=one.name)


def _solved(problem: Problem, progress: Callable[[float, float], None]) -> Fit:
    try:
        return problem.solve(progress)
    except (Unmodelled, np.linalg.LinAlgError) as obstacle:
        raise DesignError(f"no fit was found, since {obstacle}. Check the records' units and scale") from None


def calibrate(
    deck: Deck,
    given: Sequence[RecordLike],
    names: Sequence[str] = (),
    scale: float | str = 1.0,
    progress: Callable[[float, float], None] = lambda done, whole: None,
) -> Calibration:
    scale, analysis = _scale_of(scale), Analysis(deck)
    records = [record.enlarged(1 / scale) for record in _records(given)]
    try:
        rest = analysis.still
        periods = {n: period for n, name in enumerate(MOTIONS) if (period := analysis.period(name))}
    except Unmodelled as obstacle:
        message = f"the deck's decays cannot be simulated: {obstacle.message}"
        raise InputError(message, obstacle.file, obstacle.line, obstacle.key) from None
    usual = USUAL_RELEASE * np.repeat([model_scale(deck), 1.0], 3)
    decays = [decay_of(record, periods, usual) for record in records]
    for decay in decays:
        _refuse_foreign(decay, analysis, scale)
    shapes, scales = _modes(analysis, decays, usual)
    timing = np.array([(one.release.oscillation.period, one.duration) for one in decays])
    basis = Basis(analysis.system, rest.state, shapes, *timing.T)
    # Built afresh, as each probe is, so that a parameter without effect changes exactly nothing.
    model = basis.model_of(Analysis(deck).system)
    inputs = [_sized(one, deck, basis, model) for one in fitted_inputs(deck, names, decays, scales)]
    notes = [found for one in records for found in one.notes]
    notes += [found for decay in decays for found in record_doubts(decay, usual)]
    system_with = partial(_system_with, deck, inputs)
    fit = _solved(Problem(basis, decays, system_with, len(inputs), _has_dynamic_lines(deck, notes)), progress)
    calibrated = _with_changes(deck, inputs, fit.changes, 5)
    described = [pair for one in zip(decays, fit.before, fit.after, strict=True) for pair in _described(*one)]
    figures = [one for one, _ in described]
    rows = [
        {
            "key": one.name,
            "unit": one.unit,
            "before": one.before,
            "after": rounded(one.value(change), 5),
            "uncertainty": rounded(float(error * one.size), 2),
        }
        for one, change, error in zip(inputs, fit.changes, np.sqrt(np.diag(fit.covariance)), strict=True)
    ]
    findings = in_order([*doubts(deck, inputs, fit, figures, scales), *notes])
    return Calibration(calibrated, rows, figures, [curves for _, curves in described], findings)
