"""Upscale floating wind turbine decks for OpenFAST. The names in `__all__` are the whole public API."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from floatdeck.api import (
    assert_unchanged,
    calibrate,
    cases,
    check,
    diff,
    diff_outputs,
    from_fst_vt,
    hydrodynamics,
    loads,
    raos,
    read,
    results,
    run,
    spectra,
    to_fst_vt,
    upscale,
    write,
)
from floatdeck.errors import DesignError, FloatdeckError, InputError
from floatdeck.model.input_access import Input

if TYPE_CHECKING:
    from floatdeck.checks.loads.result import Loads
    from floatdeck.checks.loads.simulated import Results
    from floatdeck.checks.result import Check
    from floatdeck.diffs.changes import Change
    from floatdeck.diffs.difference import Diff
    from floatdeck.diffs.outputs import OutputDiff
    from floatdeck.jobs.calibrate.result import Calibration
    from floatdeck.model.arrays import Arrays
    from floatdeck.model.deck import Deck
    from floatdeck.model.findings import Finding

__all__ = [
    "Arrays",
    "Calibration",
    "Change",
    "Check",
    "Deck",
    "DesignError",
    "Diff",
    "Finding",
    "FloatdeckError",
    "Input",
    "InputError",
    "Loads",
    "OutputDiff",
    "Results",
    "assert_unchanged",
    "calibrate",
    "cases",
    "check",
    "diff",
    "diff_outputs",
    "from_fst_vt",
    "hydrodynamics",
    "loads",
    "raos",
    "read",
    "results",
    "run",
    "spectra",
    "to_fst_vt",
    "upscale",
    "write",
]

# These classes need numpy, which `floatdeck --help` does not.
_LAZY = {
    "Arrays": "model.arrays",
    "Calibration": "jobs.calibrate.result",
    "Change": "diffs.changes",
    "Diff": "diffs.difference",
    "Check": "checks.result",
    "Loads": "checks.loads.result",
    "Results": "checks.loads.simulated",
    "OutputDiff": "diffs.outputs",
    "Deck": "model.deck",
    "Finding": "model.findings",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'floatdeck' has no attribute {name!r}")
    return getattr(import_module(f"floatdeck.{_LAZY[name]}"), name)
