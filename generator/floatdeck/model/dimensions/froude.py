"""Froude scaling of a floater and its mooring (Di Carlo et al. 2024, Tables 1 and 2)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.deck import Floater
from floatdeck.model.dimensions.floater import Dimension, dimension_in
from floatdeck.model.hull.potential_flow import (
    COLUMNS,
    Coefficients,
    PotentialFlow,
    StateSpace,
    rotation_flags,
)
from floatdeck.model.mooring.moordyn import with_defaults_stated
from floatdeck.model.values import Attachment, Inputs, Row, Table, is_number, rounded

_DIGITS = 12  # drops the noise of binary arithmetic and nothing else
_NOT_DIMENSIONED = ("PotFile", "PrescribedForcesFile")


def scaled(value: float, factor: float) -> float:
    return value if factor == 1 or value == 0 else rounded(value * factor, _DIGITS)


def scale_table(table: Coefficients, name: str, scale: float) -> Coefficients:
    """A WAMIT table of the larger hull, made dimensionless with the same length as before."""
    columns, rows = COLUMNS[name], table.rows.copy()
    rows[:, list(columns.values)] *= (scale ** table.powers(columns))[:, None]
    for column in columns.periods:
        periods, where = np.unique(rows[:, column], return_inverse=True)
        rows[:, column] = np.array(
            [rounded(p * math.sqrt(scale), 10) if p > 0 else p for p in periods.tolist()]
        )[where]
    return replace(table, rows=rows)


def scale_state_space(model: StateSpace, scale: float) -> StateSpace:
    def times(matrix: tuple[tuple[float, ...], ...], factors: Any) -> tuple[tuple[float, ...], ...]:
        return tuple(
            tuple(rounded(value, _DIGITS) for value in row) for row in (np.array(matrix) * factors).tolist()
        )

    turning = rotation_flags(np.arange(1.0, len(model.c) + 1))
    faster = replace(model, a=times(model.a, scale**-0.5))
    if model.time_shift is None:
        return replace(
            faster, b=times(model.b, scale**turning), c=times(model.c, scale ** (2 + turning[:, None]))
        )
    return replace(
        faster,
        c=times(model.c, scale ** (1.5 + turning[:, None])),
        time_shift=scaled(model.time_shift, scale**0.5),
    )


def scale_potential_flow(data: PotentialFlow, scale: float) -> PotentialFlow:
    tables = {name: scale_table(table, name, scale) for name, table in data.tables.items()}
    return PotentialFlow(
        tables, {name: scale_state_space(model, scale) for name, model in data.state_spaces.items()}
    )


def _scale_columns(file: Attachment, powers: tuple[float, ...], scale: float, headings: int) -> Attachment:
    """A text table whose columns have these powers. Remarks and headings stay."""
    lines = file.content.decode(errors="replace").splitlines()
    for n, line in enumerate(lines[headings:], headings):
        words = line.replace(",", " ").split()
        if words and words[0][0] not in "!#%":
            try:
                values = [
                    scaled(float(word), scale**power)
                    for word, power in zip(words[: len(powers)], powers, strict=True)
                ]
            except ValueError:
                raise InputError(f"a row of {len(powers)} numbers is due", file.name, n + 1) from None
            lines[n] = " ".join(map(repr, values))
    return replace(file, content=("\n".join(lines) + "\n").encode())


def scale_value(name: str, value: Any, dimension: Dimension, scale: float) -> Any:
    factor = scale ** dimension.power_at()
    if is_number(value):
        # A negative BA is a damping ratio, and a negative cut-off means none.
        return value if value < 0 and (name == "BA" or dimension.unit == "Hz") else scaled(value, factor)
    if isinstance(value, Attachment) and name in ("EA", "BA", "EI"):
        return _scale_columns(value, {"EA": (0, 3), "BA": (-0.5, 3), "EI": (-1, 4)}[name], scale, headings=3)
    if not isinstance(value, tuple) or factor == 1:
        return value
    if isinstance(value[0], tuple):
        return tuple(
            tuple(scaled(cell, scale ** dimension.power_at(i, j)) for j, cell in enumerate(row))
            for i, row in enumerate(value)
        )
    if name == "EA":  # static, dynamic, and a pure number for the rise with mean load
        return (*(scaled(part, factor) for part in value[:2]), *value[2:])
    if name == "CdA" and len(value) == 6:  # the second half is for rotation
        return tuple(scaled(part, factor * scale ** (3 * (n >= 3))) for n, part in enumerate(value))
    return tuple(scale_value(name, part, dimension, scale) for part in value)


def scale_inputs(inputs: Inputs, scale: float) -> Inputs:
    """Every input by its power in the table of dimensions. One that the table lacks stops the run."""

    def one(name: str, value: Any, holder: Inputs | Row) -> Any:
        dimension = dimension_in(inputs, name)
        if dimension is None:
            raise holder.fault(
                name, "floatdeck does not know this input's dimension, so cannot scale it; remove it"
            )
        return scale_value(name, value, dimension, scale)

    for found in inputs.notes:
        if found.code == "unknown-input" and inputs.kind != "MoorDyn":
            message = "floatdeck does not know this input's dimension, so cannot scale it; remove the line"
            raise InputError(message, found.file, found.line, found.message.split()[0])
    if inputs.kind == "MoorDyn" and scale != 1:
        inputs = with_defaults_stated(inputs)
    changes = {}
    for key, value in inputs.values.items():
        if isinstance(value, Table):
            changes[key] = Table(
                tuple(
                    row.updated(**{name: one(name, cell, row) for name, cell in row.cells.items()})
                    for row in value
                )
            )
        elif key not in _NOT_DIMENSIONED:
            changes[key] = one(key, value, inputs)
    return inputs.updated(changes)


def _scale_damper(damper: Inputs, scale: float) -> Inputs:
    series = damper["PrescribedForcesFile"]
    if isinstance(series, Attachment):
        series = _scale_columns(series, (0.5, 3, 3, 3, 4, 4, 4), scale, headings=0)
    return scale_inputs(damper, scale).updated(PrescribedForcesFile=series)


def scale_floater(floater: Floater, scale: float) -> Floater:
    """The geometrically similar floater, `scale` times as long."""
    if scale == 1:
        return floater
    hydro = floater.hydro
    if hydro:
        if any(hydro["NAddDOF"]):
            raise hydro.fault(
                "NAddDOF",
                "generalised modes cannot be scaled, since that depends on how they were normalised; set it"
                " to 0",
            )
        data = tuple(
            scale_potential_flow(one, scale) if isinstance(one, PotentialFlow) else one
            for one in hydro["PotFile"]
        )
        hydro = scale_inputs(hydro, scale).updated(PotFile=data)
    return Floater(
        scale_inputs(floater.platform, scale),
        hydro,
        tuple(_scale_damper(one, scale) for one in floater.dampers),
    )
