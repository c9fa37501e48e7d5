"""MoorDyn's lumped masses in time, with the deck's own segments, for several motions of the hull at once.

The steps are implicit (BDF2), so they can be as long as the hull's. Bending and seabed friction are left out.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import reverse_cuthill_mckee

from floatdeck.errors import Unmodelled
from floatdeck.model.mooring.step_limits import SEABED, dashpots
from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.mooring.catenary import points_along
from floatdeck.physics.mooring.dynamics import dynamic_stiffness_of, relaxation_time, require_lumped_masses
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Mooring
from floatdeck.physics.structure.rigid_body import rotation

_MOST_ITERATIONS = 10
_TOLERANCE = 2e-5  # of the mean segment's length
_SETTLING_STEPS = np.geomspace(0.05, 60.0, 24)  # s
_EYE = np.eye(3)


class _Segments(NamedTuple):
    length: Array  # unstretched (m)
    stiffness: Array  # static EA (N)
    quick_stiffness: Array  # what a viscoelastic rope adds to that in a quick motion (N)
    relaxation: Array  # s
    damping: Array  # N s
    added_across: Array  # kg, of half the segment
    added_along: Array
    drag_across: Array  # N s²/m², likewise
    drag_along: Array
    mass: Array  # kg, likewise
    weight: Array  # N, in water
    footprint: Array  # m²


def _segments_of(mooring: Mooring, rest: Rest) -> _Segments:
    types, density, rows = mooring.inputs.table("LineTypes").by("Name"), mooring.site.water_density, []
    for line, found in zip(mooring.lines, rest.tensions, strict=True):
        kind, count, cable = types[line.row["LineType"]], line.row["NumSegs"], line.cable
        half, dynamic = cable.length / count / 2, dynamic_stiffness_of(kind, found.greatest)
        relaxation = relaxation_time(line, kind, dynamic)
        displaced, facing = (
            density * math.pi * kind["Diam"] ** 2 / 4 * half,
            density / 2 * kind["Diam"] * half,
        )
        row = (
            *(2 * half, cable.stiffness, dynamic - cable.stiffness, relaxation),
            dashpots(line.row, kind)[1 if relaxation else 0]
            if isinstance(kind["BA"], int | float | tuple)
            else 0,
            *(
                displaced * kind["Ca"],
                displaced * kind["CaAx"],
                facing * kind["Cd"],
                math.pi * facing * kind["CdAx"],
            ),
            *(kind["MassDen"] * half, cable.weight * half, kind["Diam"] * half),
        )
        rows += [row] * count
    return _Segments(*np.array(rows, dtype=float).T)


class LumpedLines:
    """Arrays come first by motion, and then by node or segment."""

    def __init__(self, mooring: Mooring, starts: Sequence[Rest]) -> None:
        require_lumped_masses(mooring.inputs)
        if any(line.row["NumSegs"] < 1 for line in mooring.lines):
            raise Unmodelled("a line has no segments", *mooring.inputs.origin("Lines"), "NumSegs")
        self._mooring, self._segments = mooring, _segments_of(mooring, starts[0])
        self._number_nodes()
        self._weigh_nodes()
        self._positions = np.zeros((len(starts), len(self._free), 3))
        for positions, start in zip(self._positions, starts, strict=True):
            for line, nodes, found, ends in zip(
                mooring.lines, self._nodes, start.tensions, start.line_ends, strict=True
            ):
                positions[nodes] = points_along(line.cable, found, *ends, 8 * (len(nodes) - 1) + 1)[::8]
        self._index_band(len(starts))
        self._settle(np.array([start.state[:6] for start in starts]))

    def _number_nodes(self) -> None:
        """Lines share the node of a free point. The order keeps the equations within a narrow band."""
        lines, shared, nodes, count = self._mooring.lines, dict[int, int](), [], 0
        for line in lines:
            own = np.arange(count, count + line.row["NumSegs"] + 1)
            for side, end in ((0, line.a), (-1, line.b)):
                own[side] = shared.setdefault(end.carrier, own[side]) if end.carrier > VESSEL else own[side]
            nodes.append(own)
            count += len(own)
        a, b = (np.concatenate([own[part] for own in nodes]) for part in (slice(-1), slice(1, None)))
        order = reverse_cuthill_mckee(coo_matrix((np.ones(len(a)), (a, b)), (count, count)).tocsr())
        place = np.argsort(order)
        self._nodes, self._a, self._b = [place[own] for own in nodes], place[a], place[b]
        self._points = {carrier: place[node] for carrier, node in shared.items()}
        ends = [
            (own[side], end)
            for own, line in zip(self._nodes, lines, strict=True)
            for side, end in ((0, line.a), (-1, line.b))
        ]
        self._free = np.isin(np.arange(count), (self._a, self._b))
        self._free[[node for node, end in ends if end.carrier in (EARTH, VESSEL)]] = False
        self._fairleads = [node for node, end in ends if end.carrier == VESSEL]
        self._arms = np.array([end.position for _, end in ends if end.carrier == VESSEL]).reshape(-1, 3)

    def _weigh_nodes(self) -> None:
        mooring, segments, count = self._mooring, self._segments, len(self._free)
        self._mass, self._weight, footprint = (
            np.bincount(self._a, part, count) + np.bincount(self._b, part, count)
            for part in (segments.mass, segments.weight, segments.footprint)
        )
        self._seabed_spring, self._seabed_damper = (
            footprint * mooring.inputs.get(key, usual) for key, usual in SEABED.items()
        )
        self._point_drag, density = np.zeros(count), mooring.site.water_density
        for row in mooring.inputs.table("Points"):
            if (node := self._points.get(mooring.ends[row["ID"]].carrier)) is not None:
                self._mass[node] += row["M"] + density * row["V"] * row["Ca"]
                self._weight[node] += mooring.site.gravity * (row["M"] - density * row["V"])
                self._point_drag[node] = density / 2 * row["CdA"]

    def _index_band(self, motions: int) -> None:
        """Where each entry of the 3 × 3 blocks goes, in the lower band of all motions' equations together."""
        count, low, high = len(self._free), np.minimum(self._a, self._b), np.maximum(self._a, self._b)
        self._width, self._size = 3 * int((high - low).max()) + 3, 3 * count * motions
        first = (3 * count * np.arange(motions))[:, None, None, None]
        row, column = np.indices((3, 3))

        def flat(rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
            below = 3 * (rows - columns)[:, None, None] + row - column
            places = below * self._size + first + 3 * columns[:, None, None] + column
            return np.asarray(np.where(below >= 0, places, self._width * self._size).ravel())

        nodes = np.arange(count)
        self._band = np.concatenate(
            [flat(self._a, self._a), flat(self._b, self._b), flat(high, low), flat(nodes, nodes)]
        )
        self._onto = [
            (first[..., 0] + 3 * ends[:, None] + np.arange(3)).ravel() for ends in (self._a, self._b)
        ]

    def _settle(self, poses: Array) -> None:
        still = np.zeros_like(self._positions)
        self._crept = np.zeros((len(poses), len(self._a)))
        for step in _SETTLING_STEPS:
            self._past = (self._positions, self._positions, still, still)
            self._solve(poses, np.full(len(poses), step), creeping=False)
        self._past = (self._positions, self._positions, still, still)

    def _forces(
        self, x: Array, v: Array, a: Array, rate: Array, quick: Array
    ) -> tuple[Array, list[Array], Array]:
        """The unbalanced force on each node, the blocks of its slope, and each segment's strain."""
        segments, chord = self._segments, x[:, self._b] - x[:, self._a]
        length = np.sqrt(np.einsum("msi,msi->ms", chord, chord))
        tangent = chord / length[..., None]
        along = tangent[..., None] * tangent[..., None, :]
        strain, across = length / segments.length - 1, _EYE - along
        pull = np.maximum(segments.stiffness * strain + quick * (strain - self._crept), 0.0) * (strain > 0)
        blocks, loads, stretching = [], [], 0.0
        for sign, ends in ((-1, self._a), (1, self._b)):
            speed_along = np.einsum("msi,msi->ms", v[:, ends], tangent)
            sideways = v[:, ends] - speed_along[..., None] * tangent
            drag_across = segments.drag_across * np.sqrt(np.einsum("msi,msi->ms", sideways, sideways))
            drag_along = segments.drag_along * np.abs(speed_along)
            extra = (segments.added_along - segments.added_across) * np.einsum(
                "msi,msi->ms", a[:, ends], tangent
            )
            inertia = segments.added_across[:, None] * a[:, ends]
            loads.append(
                -inertia
                - drag_across[..., None] * sideways
                - (drag_along * speed_along + extra)[..., None] * tangent
            )
            slope_across = rate * (rate * segments.added_across + 2 * drag_across)
            slope_along = rate * (rate * segments.added_along + 2 * drag_along)
            blocks.append(slope_across[..., None, None] * across + slope_along[..., None, None] * along)
            stretching = stretching + sign * speed_along
        tension = (pull + segments.damping * stretching / segments.length)[..., None] * tangent
        axial = (segments.stiffness + quick + rate * segments.damping) / segments.length
        spring = axial[..., None, None] * along + (pull / length)[..., None, None] * across
        forces = sum(
            np.bincount(onto, (load + sign * tension).ravel(), self._size)
            for onto, load, sign in zip(self._onto, loads, (1, -1), strict=True)
        )
        own_forces, own_slopes = self._on_nodes(x, v, a, rate)
        free = self._free[:, None, None]
        blocks = [
            (blocks[0] + spring) * free[self._a],
            (blocks[1] + spring) * free[self._b],
            -spring * (free[self._a] & free[self._b]),
            np.where(free, own_slopes[..., None] * _EYE, _EYE),
        ]
        return np.reshape(forces, x.shape) + own_forces, blocks, strain

    def _on_nodes(self, x: Array, v: Array, a: Array, rate: Array) -> tuple[Array, Array]:
        """Weight, inertia, a point's drag and the seabed, with the slope of each along its own axis."""
        drag = self._point_drag[:, None] * np.sqrt(np.einsum("mni,mni->mn", v, v))[..., None]
        forces = -self._mass[:, None] * a - drag * v
        slopes = np.repeat(rate[..., None] * (rate[..., None] * self._mass[:, None] + 2 * drag), 3, axis=2)
        sunk = -self._mooring.depth - x[..., 2]
        forces[..., 2] += (sunk > 0) * np.maximum(
            self._seabed_spring * sunk - self._seabed_damper * v[..., 2], 0
        )
        forces[..., 2] -= self._weight
        slopes[..., 2] += (sunk > 0) * (self._seabed_spring + rate * self._seabed_damper)
        return forces, slopes

    def _solve(self, poses: Array, steps: Array, creeping: bool = True) -> Array:
        x1, x2, v1, v2 = self._past
        rate, segments = (1.5 / steps)[:, None], self._segments
        kept = segments.relaxation / (segments.relaxation + steps[:, None]) * creeping
        arms = np.array([self._arms @ rotation(pose[3:].tolist()).T for pose in poses])
        x = np.where(self._free[:, None], 2 * x1 - x2, x1)
        x[:, self._fairleads] = arms + (self._mooring.reference + poses[:, :3])[:, None]
        longest, change = 0.3 * segments.length.mean(), math.inf
        for attempt in range(_MOST_ITERATIONS + 1):
            v = rate[..., None] * (x - (4 * x1 - x2) / 3)
            a = rate[..., None] * (v - (4 * v1 - v2) / 3)
            forces, blocks, strain = self._forces(x, v, a, rate, kept * segments.quick_stiffness)
            if change < _TOLERANCE * segments.length.mean() or attempt == _MOST_ITERATIONS:
                break
            band = np.bincount(self._band, np.concatenate([block.ravel() for block in blocks]))
            band = band[: self._width * self._size].reshape(self._width, self._size)
            try:
                move = solveh_banded(band, (forces * self._free[:, None]).ravel(), lower=True).reshape(
                    x.shape
                )
            except (np.linalg.LinAlgError, ValueError):
                raise Unmodelled(
                    "the lines' motion could not be solved", *self._mooring.inputs.origin("Lines")
                ) from None
            sizes = np.abs(move).max(axis=(1, 2), keepdims=True)
            x, change = x + move * np.minimum(1, longest / np.maximum(sizes, 1e-300)), float(sizes.max())
        self._positions, self._past = x, (x, x1, v, v1)
        self._crept = strain + kept * (self._crept - strain)
        pulls = forces[:, self._fairleads]
        return np.hstack([pulls.sum(axis=1), np.cross(arms, pulls).sum(axis=1)])

    def load_after(self, steps: Array, poses: Array) -> Array:
        """Advance each motion by its step (s) to its pose. Gives the load on the hull (N, N m)."""
        return self._solve(poses, steps)
