"""The extremes of each DLC, with their load factors and governing runs."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from floatdeck.checks.loads.channels import plain
from floatdeck.jobs.results.load_case import MAX, MIN, TENSION, Simulated, scatter
from floatdeck.model.values import Array
from floatdeck.physics.loads.response import QUANTITIES

_ENDS = (("min", MIN, -1), ("max", MAX, 1))
_LOADS = ("tower_moment_nm", "tower_moment_along_wind_nm", TENSION)
_OF_A_LOAD = re.compile(r"[kM]?N(?![a-z/])|[kM]?Nm")  # the unit of a force or a moment


def _extreme(
    cases: Sequence[Simulated],
    by_seed: Sequence[Array],
    means: Array,
    end: str,
    sign: int,
    factor: float | None,
) -> dict[str, Any]:
    """The worst of the load cases' means. The run that stands for it is the one nearest to that mean."""
    worst = int(np.nanargmax(sign * means))
    run = cases[worst].seeds[int(np.abs(by_seed[worst] - means[worst]).argmin())].run
    # A factor must not ease a load, as it would the least tension of a line that nearly goes slack.
    factor = factor and (factor if sign * means[worst] >= 0 else 1.0)
    return {
        end: plain(means[worst]),
        f"{end}_design": plain(factor * means[worst]) if factor else None,
        f"{end}_scatter": plain(scatter(by_seed[worst])),
        f"{end}_load_case": cases[worst].case.name,
        f"{end}_run": run.folder,
    }


def _both_ends(cases: Sequence[Simulated], figures: Sequence[Array], factor: float | None) -> dict[str, Any]:
    """`figures` are seeds × FIGURES for each load case. Empty if no run has them."""
    found: dict[str, Any] = {}
    for end, column, sign in _ENDS:
        by_seed = [rows[:, column] for rows in figures]
        means = np.array([math.fsum(values) / len(values) for values in by_seed])
        found |= {} if np.isnan(means).all() else _extreme(cases, by_seed, means, end, sign, factor)
    return found


def _of_quantity(cases: Sequence[Simulated], quantity: str, factor: float | None) -> dict[str, Any]:
    found = _both_ends(
        cases, [case.by_seed(quantity) for case in cases], factor if quantity in _LOADS else None
    )
    for end, pick in (("min", min), ("max", max)) if found else ():
        predicted = [case.prediction.figures[quantity][end] for case in cases]
        found[f"{end}_predicted"] = None if None in predicted else plain(pick(predicted))
    return found


def _of_channels(cases: Sequence[Simulated], factor: float | None) -> dict[str, dict[str, Any]]:
    units = {
        name: unit
        for case in cases
        for name, unit in zip(case.channels.names, case.channels.units, strict=True)
    }
    names = list(units)
    tables = [np.array([seed.channels.at(names) for seed in case.seeds]) for case in cases]
    entries = (
        _both_ends(cases, [table[:, n] for table in tables], factor if _OF_A_LOAD.match(unit) else None)
        for n, unit in enumerate(units.values())
    )
    return {name: {"unit": units[name], **entry} for name, entry in zip(names, entries, strict=True) if entry}


def by_dlc(cases: Sequence[Simulated]) -> list[dict[str, Any]]:
    """Load cases of no DLC come last, with no load factor."""
    rows = []
    for dlc in sorted({case.dlc for case in cases}, key=lambda name: float(name or math.inf)):
        alike = [case for case in cases if case.dlc == dlc]
        sound, factor = [case for case in alike if case.seeds], alike[0].load_factor
        extremes = {quantity: _of_quantity(sound, quantity, factor) for quantity in QUANTITIES if sound}
        rows.append(
            {
                "dlc": dlc,
                "load_factor": factor,
                "runs": sum(len(case.seeds) for case in alike),
                "runs_lacking": sum(len(case.case.runs) - len(case.seeds) for case in alike),
                "extremes": {quantity: found for quantity, found in extremes.items() if found},
                "channels": _of_channels(sound, factor),
            }
        )
    return rows
