"""A hull's wave loads for a heading that its WAMIT files lack, turned from another as `loads` turns them."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from floatdeck.model.hull.potential_flow import COLUMNS, Coefficients, PotentialFlow
from floatdeck.model.values import Inputs
from floatdeck.physics.structure.rigid_body import turned

_PARTNERS = {1: 2, 2: 1, 4: 5, 5: 4}  # the modes that turn into each other


def tables_in_use(hydro: Inputs) -> list[str]:
    """Those that OpenFAST needs the waves' heading in."""
    drift = hydro["DiffQTF"] or hydro["NewmanApp"] or hydro["MnDrift"]
    names = {
        "3": hydro["ExctnMod"] == 1,
        f"{drift}{'d' * (drift > 9)}": drift,
        f"{hydro['SumQTF']}s": hydro["SumQTF"],
    }
    return [name for name, used in names.items() if used]


def lacks(table: Coefficients, name: str, heading: float) -> bool:
    known = table.rows[:, len(COLUMNS[name].periods)]
    return bool((heading - known.min() + 1e-6) % 360 > np.ptp(known) + 2e-6)


def _turned(table: Coefficients, name: str, heading: float) -> Coefficients:
    first, mode = len(COLUMNS[name].periods), COLUMNS[name].modes[0]
    rows = table.rows[(table.rows[:, first] == table.rows[:, mode - 1]) & (table.rows[:, mode] > 0)]
    known = np.unique(rows[:, first])
    toward = 0.0 if name == "3" else heading
    source = known[np.abs((known - toward + 180) % 360 - 180).argmin()]
    rows = rows[rows[:, first] == source]
    periods, where = np.unique(rows[:, :first], axis=0, return_inverse=True)
    loads = np.zeros((len(periods), 6), dtype=complex)
    loads[where.ravel(), rows[:, mode].astype(int) - 1] = rows[:, -2] + 1j * rows[:, -1]
    given = set(rows[:, mode].astype(int).tolist())
    modes = np.array(sorted(given | {_PARTNERS.get(one, one) for one in given}))
    new = (loads @ turned(math.radians(heading - source)).T)[:, modes - 1].ravel()
    keys = [*np.repeat(periods, len(modes), axis=0).T, *[np.full(len(new), heading)] * (mode - first)]
    values = np.abs(new), np.degrees(np.angle(new)), new.real, new.imag
    return replace(table, rows=np.column_stack([*keys, np.tile(modes, len(periods)), *values]) + 0.0)


def for_heading(data: PotentialFlow, names: list[str], heading: float) -> PotentialFlow:
    """One body's data, with the tables of `names` turned to waves toward `heading` (deg)."""
    tables = {name: _turned(data.tables[name], name, heading) for name in names}
    return replace(data, tables={**data.tables, **tables})
