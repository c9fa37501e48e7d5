"""A hull's mean drift, from the panel solver, from a built-in floater's file or by an estimate, as a .8 table."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from floatdeck.model.deck import Site
from floatdeck.model.hull.parts import Part
from floatdeck.model.hull.potential_flow import Coefficients, PotentialFlow
from floatdeck.model.values import Array, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.rao import raos
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.hydro import far_field, panel_mesh, panel_solver
from floatdeck.physics.hydro.panel_size import panel_size
from floatdeck.physics.hydro.panel_solver import Problem, Progress
from floatdeck.physics.structure.rigid_body import carried
from floatdeck.resources import data_folder

HEADINGS: Array = np.arange(-180.0, 180.1, 30.0)
_FREQUENCIES: Array = np.round(np.concatenate([np.arange(5, 25) * 0.05, np.arange(13, 23) * 0.1]), 3)
_LOWEST, _HIGHEST = 0.05, 8.0  # rad/s; OpenFAST takes the load as zero beyond a table
_PANELS_A_WAVE = 5.0
_MODES = (1, 2, 6)
_DIGITS = 4
_NOISE = 1e-4  # of the greatest load


class Drift(NamedTuple):
    frequencies: Array  # rising, rad/s
    loads: Array  # surge, sway and yaw by frequency and HEADINGS, over ρ g and the squared amplitude

    def scaled(self, scale: float) -> Drift:
        return Drift(self.frequencies / math.sqrt(scale), self.loads * [scale, scale, scale**2])


class Column(NamedTuple):
    """An upright cylinder through the water line."""

    x: float
    y: float
    radius: float
    draft: float


def _widened(frequencies: Array, loads: Array) -> Drift:
    """Long waves pass the hull by. Short ones are reflected whole, so that the load levels off."""
    level = loads[-3:].mean(axis=0, keepdims=True)
    return Drift(
        np.array([_LOWEST, *frequencies, frequencies[-1] + 0.1, _HIGHEST]),
        np.concatenate([0 * level, loads, level, level]),
    )


def drift_problem(hull: Array, lid: Array | None, mirrored: bool, site: Site) -> Problem:
    """With the frequencies whose waves the panels at the water line resolve."""
    top = hull[hull[:, :, 2].max(axis=1) > -1e-3]
    size = math.sqrt(np.median(np.linalg.norm(panel_mesh.normals(top if len(top) else hull), axis=1)))
    resolved = int((2 * np.pi * site.gravity / _FREQUENCIES**2 > _PANELS_A_WAVE * size).sum())
    frequencies = _FREQUENCIES[: max(resolved, 3)]
    return Problem(hull, lid, mirrored, site.depth, site.gravity, frequencies, HEADINGS)


def problem_of_parts(parts: Sequence[Part], site: Site, count: int) -> Problem:
    hull, lid = panel_mesh.panels_of(parts, panel_size(parts, count))
    return drift_problem(hull, lid, panel_mesh.is_mirrored(parts), site)


def solved(analysis: Analysis, problem: Problem, progress: Progress | None = None) -> Drift:
    """For the moored turbine as it moves in the waves, without wind, and with the drag of the deck's own sea."""
    deck, field = analysis.deck, panel_solver.far_field(problem, progress)
    assert deck.site.sea is not None
    motions = []
    for heading in field.headings.tolist():
        site = replace(deck.site, sea=deck.site.sea.updated(WaveDir=heading))
        system = System(replace(deck, site=site), analysis.masses, analysis.hull)
        motions.append(raos(system, analysis.stiffness, field.frequencies))
    at_origin = np.stack(motions, axis=1) @ carried(-analysis.system.structure.reference).T
    return _widened(field.frequencies, far_field.mean_drift(field, at_origin))


def columns_of(parts: Sequence[Part]) -> list[Column]:
    """The parts that pierce the surface, each as the cylinder of the same girth, which reflects as much."""
    columns = []
    for part in parts:
        if part.ends[0, 2] < 0 <= part.ends[1, 2]:
            (centre,), (widths,) = part.member.at(np.array([part.member.fraction_below(0.0)]))
            radius = widths.sum() / (math.pi if part.rectangular else 4)
            stack = [
                other
                for other in parts
                if other.upright and math.dist(other.ends[0, :2], centre[:2]) < radius
            ]
            keel = min(one.ends[0, 2] for one in (part, *stack))
            columns.append(Column(centre[0], centre[1], float(radius), -float(keel)))
    return columns


def _along_the_waves(forces: Array, x: float = 0.0, y: float = 0.0) -> Array:
    cos, sin = np.cos(np.radians(HEADINGS)), np.sin(np.radians(HEADINGS))
    return np.asarray(forces[:, None, None] * np.column_stack([cos, sin, x * sin - y * cos]))


def estimated(columns: Sequence[Column], site: Site) -> Drift:
    """Each column reflects the waves as if it stood still and alone."""
    loads = [
        _along_the_waves(far_field.column_drift(radius, draft, _FREQUENCIES, site.depth, site.gravity), x, y)
        for x, y, radius, draft in columns
    ]
    return _widened(_FREQUENCIES, np.sum(loads, axis=0))


def turned_to_all_headings(table: Coefficients, length: float) -> Drift | None:
    """The force along the waves on a table's diagonal, each of HEADINGS taking the nearest that it has."""
    rows, paired = table.rows, table.rows.shape[1] == 9
    rows = rows[rows[:, 0] == rows[:, 1], 1:] if paired else rows
    rows = rows[(rows[:, 0] > 0) & (rows[:, 1] == rows[:, 2]) & np.isin(rows[:, 3], (1, 2))]
    if not len(rows):
        return None
    frequencies, at_frequency = np.unique(2 * np.pi / rows[:, 0], return_inverse=True)
    known, at_heading = np.unique(rows[:, 1], return_inverse=True)
    forces = np.zeros((len(frequencies), len(known), 2))
    forces[at_frequency, at_heading, rows[:, 3].astype(int) - 1] = length * rows[:, 6]
    along = forces[..., 0] * np.cos(np.radians(known)) + forces[..., 1] * np.sin(np.radians(known))
    nearest = np.abs((known - HEADINGS[:, None] + 180) % 360 - 180).argmin(axis=1)
    return Drift(frequencies, along[:, nearest, None] * _along_the_waves(np.ones(1)))


def as_table(drift: Drift, length: float = 1.0, pairs: bool = True) -> Coefficients:
    """The .8 table for a WAMITULEN of `length`.

    OpenFAST demands every pair of headings, though it uses them only to interpolate for waves that run one way.
    A pair is given the mean of its two, which makes that interpolation linear.
    """
    first, second = np.triu_indices(len(HEADINGS)) if pairs else np.diag_indices(len(HEADINGS))
    loads = np.where(np.abs(drift.loads) < _NOISE * np.abs(drift.loads[..., :2]).max(), 0.0, drift.loads)
    loads = (loads[:, first] + loads[:, second]) / 2 / [length, length, length**2]
    values = np.array([rounded(value, _DIGITS) + 0.0 for value in loads.ravel().tolist()])
    periods = [rounded(2 * math.pi / omega, 6) for omega in drift.frequencies.tolist()]
    period, pair, mode = (index.ravel() for index in np.indices(loads.shape))
    keys = np.array(periods)[period], HEADINGS[first[pair]], HEADINGS[second[pair]], np.array(_MODES)[mode]
    rows = np.column_stack([*keys, np.abs(values), 180.0 * (values < 0), values, np.zeros(len(values))])
    return Coefficients(rows, _DIGITS)


def stored_folder() -> Path:
    return data_folder("reference_decks") / "mean_drift"


def _title(data: PotentialFlow) -> str:
    """Knows a hull by its added mass and damping, so that a copy of a built-in floater is known too."""
    digest = hashlib.sha256((data.tables["1"].rows + 0.0).astype("<f8").tobytes()).hexdigest()[:16]
    return (
        f"Mean drift, in the columns of a WAMIT .8 file, of the hull whose .1 table has the digest {digest}"
    )


def stored_text(data: PotentialFlow, drift: Drift) -> str:
    rows = as_table(drift, pairs=False).rows.tolist()
    return "\n".join([_title(data), *(" ".join(f"{value:g}" for value in row) for row in rows)]) + "\n"


def stored(data: PotentialFlow) -> tuple[str, Drift] | None:
    """The name and the drift of the built-in floater that has these first-order data, if one has."""
    title = _title(data)
    for path in sorted(stored_folder().glob("*.8")):
        if path.read_text().partition("\n")[0] == title:
            rows = np.loadtxt(path, skiprows=1).reshape(-1, len(HEADINGS), len(_MODES), 8)
            return path.stem, Drift(2 * np.pi / rows[:, 0, 0, 0], rows[..., 6])
    return None
