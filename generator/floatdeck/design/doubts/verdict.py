"""What a design says of its case: warnings when it succeeds, and the likely cause when it fails."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from floatdeck.checks.loads.site_doubts import IMPLAUSIBLE
from floatdeck.design.basis import Job
from floatdeck.design.doubts.idle_keys import idle_keys
from floatdeck.design.doubts.proportions import out_of_proportion
from floatdeck.design.doubts.ranges import Doubt, out_of_range
from floatdeck.errors import DesignError, FloatdeckError, InputError
from floatdeck.model.findings import Finding, warning
from floatdeck.model.typed.spelling import is_within
from floatdeck.physics.analysis import Analysis

IDLE = "idle-key"
_BREAKDOWNS = (ArithmeticError, ValueError)  # numpy's LinAlgError is a ValueError
_NO_FIGURE = re.compile(r"\b(nan|inf)\b|\d{16}|(,\d{3}){5}")


def _doubts(job: Job, idle: dict[str, str]) -> list[Doubt]:
    """The first doubt of each key that has an effect."""
    found = list(out_of_range(job.case))
    with suppress(
        FloatdeckError, *_BREAKDOWNS
    ):  # a deck without these figures is refused by the design itself
        found.extend(out_of_proportion(job))
    first: dict[str, Doubt] = {}
    for doubt in found:
        if not any(is_within(doubt.key, key) for key in idle):
            first.setdefault(doubt.key, doubt)
    return list(first.values())


def _sentence(text: str) -> str:
    return text if text.endswith("?") else f"{text}."


def case_warnings(job: Job, is_tlp: bool, has_cost: bool) -> list[Finding]:
    idle = idle_keys(job, is_tlp, has_cost)
    return [
        *(warning(IMPLAUSIBLE, _sentence(f"{one.key}: {one.message}")) for one in _doubts(job, idle)),
        *(warning(IDLE, f"{key} has no effect, since {reason}.") for key, reason in idle.items()),
    ]


def _suspects(job: Job, sizing: bool) -> list[Doubt]:
    idle: dict[str, str] = {}
    with suppress(FloatdeckError, *_BREAKDOWNS):
        idle = idle_keys(job, Analysis(job.floater).is_tlp)
    return [doubt for doubt in _doubts(job, idle) if doubt.sizes or not sizing]


def _told(suspects: list[Doubt], ending: str) -> str:
    first, *others = suspects
    return " ".join([f"{first.message}.", *(f"{one.key}: {one.message}." for one in others), ending]).strip()


def _with_cause(problem: FloatdeckError, suspects: list[Doubt]) -> FloatdeckError:
    kind = DesignError if isinstance(problem, DesignError) else InputError
    if _NO_FIGURE.search(problem.message):
        return kind(_told(suspects, "No design can be computed from that"), key=suspects[0].key)
    # A fault in a deck, or a method that does not apply, holds whatever the case's numbers are.
    independent = problem.file or (kind is InputError and problem.key != "scale")
    if independent or any(one.key == problem.key for one in suspects):
        suspects.sort(key=lambda one: one.key != problem.key)
        named = "" if suspects[0].key == problem.key else f"Besides, {suspects[0].key}: "
        message = f"{problem.message}. {named}{_told(suspects, '').rstrip('.')}"
        return kind(message, problem.file, problem.line, problem.key)
    # The step that failed knows nothing of the slip, so its advice would mislead.
    symptom = problem.message.rsplit("; ", 1)[0]
    return kind(_told(suspects, f"That is the likely reason why {symptom}"), key=suspects[0].key)


@contextmanager
def blaming_slips(job: Job) -> Iterator[None]:
    """A failure within the block names the case's implausible values, where it has any that size the design."""
    try:
        with np.errstate(all="ignore"):
            yield
    except FloatdeckError as problem:
        if suspects := _suspects(job, sizing=not _NO_FIGURE.search(problem.message)):
            raise _with_cause(problem, suspects) from None
        raise
    except _BREAKDOWNS as problem:
        if suspects := _suspects(job, sizing=False):
            raise InputError(
                _told(suspects, "No design can be computed from that"), key=suspects[0].key
            ) from problem
        raise
