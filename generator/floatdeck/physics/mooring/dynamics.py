"""What the lines' own mass and drag add to their quasi-static loads, in the frequency domain.

Each line is a chain of lumped masses on its static shape, as in MoorDyn, linearised about that shape. Drag holds
the catenary from straightening in a quick motion, so the line must stretch, and tension rises far above the
quasi-static. The model gives only the difference from its own static response: that is known exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from floatdeck.errors import Unmodelled
from floatdeck.model.mooring.step_limits import dashpots
from floatdeck.model.values import Array, Inputs, Row
from floatdeck.physics.hydro.potential_flow import Complex, interpolate
from floatdeck.physics.mooring.catenary import Tensions
from floatdeck.physics.mooring.lines import EARTH, ON_SEABED, VESSEL, Line, Mooring
from floatdeck.physics.structure.rigid_body import carried

_ELEMENTS = 7  # in each hanging part of a line
_OMEGA = np.append(0.0, np.geomspace(0.1, 12.0, 27))  # drag makes the response smooth enough to interpolate
_GAUSSIAN = math.sqrt(8 / math.pi)
_HARMONIC = 8 / (3 * math.pi)  # linearised drag over the quadratic drag at the peak of a sine
_DRAG_PASSES = 3

Places = tuple[list[float], list[float]]


class _Shape(NamedTuple):
    """A line's elements from end A to end B."""

    lengths: Array  # unstretched (m)
    axes: Array  # for each, the tangent and two normals, as rows
    tensions: Array
    grounded: NDArray[np.bool_]  # for each node, whether it lies on the seabed
    end_tangents: Array


def _shape(line: Line, found: Tensions, places: Places, laid_elements: int) -> _Shape:
    toward = np.subtract(places[1], places[0])[:2]
    span = float(np.hypot(*toward))
    x, y = toward / span if span > 1e-6 else (1.0, 0.0)
    weight, horizontal = line.cable.weight or 1e-3, max(found.horizontal, 1e-3)
    laid = found.on_seabed > 1e-3 * line.cable.length
    lengths: list[float] = []
    verticals: list[float] = []
    grounded = [False]
    for low, high in (
        ((found.up_on_a, 0.0), (0.0, found.down_on_b)) if laid else ((found.up_on_a, found.down_on_b),)
    ):
        if laid and low == 0.0 and not (lengths and grounded[-2:] == [True, True]):
            grounded[-1] = True
            lengths += [found.on_seabed / laid_elements] * laid_elements
            verticals += [0.0] * laid_elements
            grounded += [True] * laid_elements
        if abs(high - low) > 1e-3 * abs(weight) * line.cable.length:
            # Half by length and half by turning, so that the bend near the seabed is resolved.
            start, end = math.asinh(low / horizontal), math.asinh(high / horizontal)
            bent = horizontal * np.sinh(np.linspace(start, end, _ELEMENTS + 1))
            nodes = (bent + np.linspace(low, high, _ELEMENTS + 1)) / 2
            lengths += (np.diff(nodes) / weight).tolist()
            verticals += ((nodes[1:] + nodes[:-1]) / 2).tolist()
            grounded += [False] * _ELEMENTS
    vertical = np.array([*verticals, found.up_on_a, found.down_on_b])
    tensions = np.hypot(horizontal, vertical)
    cos, sin, zero = horizontal / tensions, vertical / tensions, np.zeros_like(vertical)
    axes = np.array(
        [[x * cos, y * cos, sin], [-x * sin, -y * sin, cos], [zero - y, zero + x, zero]]
    ).transpose(2, 0, 1)
    return _Shape(np.abs(lengths), axes[:-2], tensions[:-2], np.array(grounded), axes[-2:, 0])


def dynamic_stiffness_of(kind: Row, tension: float) -> float:
    """EA under quick loading (N), where the type states one apart from its static one."""
    stated = kind["EA"] if isinstance(kind["EA"], tuple) else (kind["EA"],)
    return float(stated[1] + stated[2] * tension if len(stated) == 3 else stated[-1])


def relaxation_time(line: Line, kind: Row, dynamic: float) -> float:
    """The time (s) in which MoorDyn's viscoelastic line creeps from its `dynamic` EA to its static one."""
    if not isinstance(kind["EA"], tuple) or dynamic <= kind["EA"][0]:
        return 0.0
    return sum(dashpots(line.row, kind)) * float(dynamic - kind["EA"][0]) / dynamic**2


class _Leg:
    """Lines that hang together at free points. The coordinates are the hull's six, then the nodes' own."""

    def __init__(
        self,
        mooring: Mooring,
        numbers: Sequence[int],
        shapes: Sequence[_Shape],
        places: Sequence[Places],
        origin: Array,
    ) -> None:
        self.numbers, self.density = list(numbers), mooring.site.water_density
        lines = [mooring.lines[n] for n in numbers]
        points = sorted({end.carrier for line in lines for end in (line.a, line.b) if end.carrier > VESSEL})
        size = 6 + 3 * (len(points) + sum(len(shape.lengths) - 1 for shape in shapes))
        own = iter(np.eye(size)[6:].reshape(-1, 3, size))
        at_point = {carrier: next(own) for carrier in points}
        held = np.zeros(size, dtype=bool)
        types = mooring.inputs.table("LineTypes").by("Name")
        # Each term is a direction of motion or stretch as a row of weights, with what resists it.
        terms: list[list[Array]] = [[] for _ in range(10)]
        stretches, springs, static_springs, dampers, halves, masses, drags, readings, axes, heights = terms
        relaxation: list[float] = []
        for line, shape, ends in zip(lines, shapes, places, strict=True):
            outer = []
            for end, place in zip((line.a, line.b), ends, strict=True):
                motion = at_point.get(end.carrier, np.zeros((3, size))).copy()
                if end.carrier == VESSEL:
                    motion[:, :6] = carried(np.array(place) - origin)[:3]
                elif end.carrier != EARTH and place[2] < ON_SEABED - mooring.depth:
                    held |= motion[2] > 0
                outer.append(motion)
            nodes = np.array([outer[0], *(next(own) for _ in shape.lengths[1:]), outer[1]])
            held |= (nodes[1:-1][shape.grounded[1:-1], 2] > 0).any(axis=0)
            kind, lengths = types[line.row["LineType"]], shape.lengths
            stiffness = dynamic_stiffness_of(kind, float(shape.tensions.mean()))
            relaxation += [relaxation_time(line, kind, stiffness)] * len(lengths)
            sideways = np.outer(
                shape.tensions / (lengths * (1 + shape.tensions / line.cable.stiffness)), [0, 1, 1]
            )
            axial = np.outer(1 / lengths, [1, 0, 0])
            stretches.append(shape.axes @ np.diff(nodes, axis=0))
            springs.append(stiffness * axial + sideways)
            static_springs.append(line.cable.stiffness * axial + sideways)
            dampers.append(self._internal_damping(line, kind) * axial)
            displaced = self.density * math.pi * kind["Diam"] ** 2 / 4
            mass = kind["MassDen"] + displaced * np.array([kind["CaAx"], kind["Ca"], kind["Ca"]])
            drag = (
                self.density / 2 * kind["Diam"] * np.array([math.pi * kind["CdAx"], kind["Cd"], kind["Cd"]])
            )
            halves.append(
                np.stack([shape.axes @ nodes[:-1], shape.axes @ nodes[1:]], axis=1).reshape(-1, 3, size)
            )
            masses.append(np.outer(np.repeat(lengths / 2, 2), mass))
            drags.append(np.outer(np.repeat(lengths / 2, 2), drag))
            rises = lengths * shape.axes[:, 0, 2]
            axes.append(np.repeat(shape.axes, 2, axis=0))
            heights.append(np.repeat(ends[0][2] + np.cumsum(rises) - rises / 2, 2))
            readings += [shape.axes[0] @ shape.end_tangents[0], shape.axes[-1] @ shape.end_tangents[1]]
        counts = np.cumsum([len(shape.lengths) for shape in shapes])
        self._end_elements = np.column_stack([np.append(0, counts[:-1]), counts - 1]).ravel()
        self._readings, self._axes, self._heights = np.array(readings), np.vstack(axes), np.hstack(heights)
        for row in mooring.inputs.table("Points"):
            if (carrier := mooring.ends[row["ID"]].carrier) in at_point:
                halves.append(at_point[carrier][None])
                masses.append(np.full((1, 3), row["M"] + self.density * row["V"] * row["Ca"]))
                drags.append(np.full((1, 3), self.density / 2 * row["CdA"]))
        self._stretches, self._halves = (np.concatenate(rows)[..., ~held] for rows in (stretches, halves))
        self._springs, self._static_springs, self._dampers, self._masses, self._drags = map(
            np.concatenate, (springs, static_springs, dampers, masses, drags)
        )
        self._relaxation = np.array(relaxation)[:, None]
        self._speeds = np.zeros_like(self._drags)
        self._mass = self._sum(self._halves, self._masses)
        self._stiffness = self._stiffness_in_waves()
        self._damping = self._sum(self._stretches, self._dampers)
        still, motions = self._condensed(
            self._sum(self._stretches, self._static_springs)[None].astype(complex)
        )
        self._static = (
            still[0],
            self._end_tensions(motions, self._static_springs[None], 0 * self._masses[None])[0],
        )
        self._carried = (self._halves @ motions[0].real)[: len(self._axes)]
        self._motions = np.repeat(motions, len(_OMEGA), axis=0)

    def _springs_at(self, omega: Array | float) -> Complex:
        """A viscoelastic line is as stiff as its dynamic EA only in motions that are quicker than its creep."""
        lag = 1j * omega * self._relaxation
        return np.asarray(self._static_springs + (self._springs - self._static_springs) * lag / (1 + lag))

    def _stiffness_in_waves(self) -> Complex:
        """At each of _OMEGA."""
        static = self._sum(self._stretches, self._static_springs)
        stiffness = np.broadcast_to(static.astype(complex), (len(_OMEGA), *static.shape))
        for time in np.unique(self._relaxation[self._relaxation > 0]):
            gain = (self._springs - self._static_springs) * (self._relaxation == time)
            lag = 1j * _OMEGA[:, None, None] * time
            stiffness = stiffness + self._sum(self._stretches, gain) * (lag / (1 + lag))
        return stiffness

    @staticmethod
    def _internal_damping(line: Line, kind: Row) -> float:
        stated = kind["BA"][-1] if isinstance(kind["BA"], tuple) else kind["BA"]
        if not isinstance(stated, int | float):
            return 0.0
        segment = line.cable.length / max(line.row["NumSegs"], 1)
        return float(
            stated if stated >= 0 else -stated * segment * math.sqrt(line.cable.stiffness * kind["MassDen"])
        )

    @staticmethod
    def _sum(directions: Array, sizes: Array | Complex) -> Array:
        rows = directions.reshape(-1, directions.shape[-1])
        return np.asarray(rows.T @ (sizes.reshape(-1, 1) * rows))

    @staticmethod
    def _condensed(matrix: Complex) -> tuple[Complex, Complex]:
        """The impedance that the hull feels, and every coordinate's motion, for each motion of the hull."""
        inner = -np.linalg.solve(matrix[:, 6:, 6:], matrix[:, 6:, :6])
        motions = np.concatenate([np.broadcast_to(np.eye(6), (len(matrix), 6, 6)), inner], axis=1)
        return matrix[:, :6] @ motions, motions

    def _end_tensions(self, motions: Complex, springs: Complex | Array, inertia: Complex | Array) -> Complex:
        """At each end of each line: its end element's pull, and what moves the half of it that the end carries."""
        elements = self._end_elements
        halves, sides = 2 * elements + np.arange(len(elements)) % 2, (-1.0) ** (np.arange(len(elements)) + 1)
        sizes = (springs[:, elements] * self._readings, inertia[:, halves] * self._readings * sides[:, None])
        directions = (self._stretches[elements], self._halves[halves])
        rows = sum(size.swapaxes(0, 1) @ along for size, along in zip(sizes, directions, strict=True))
        return np.asarray(np.swapaxes(rows, 0, 1) @ motions)

    def current_load(self, current: Callable[[Array], Array]) -> Array:
        flow = np.einsum("ndi,ni->nd", self._axes, current(self._heights))
        across = np.hypot(flow[:, 1], flow[:, 2])
        forces = self._drags[: len(flow)] * flow * np.column_stack([np.abs(flow[:, 0]), across, across])
        return np.asarray(np.einsum("nd,ndk->k", forces, self._carried))

    def relinearise(self, covariances: Complex, share: float) -> None:
        """Move each node's speed `share` of the way to what the hull's velocities at _OMEGA give."""
        stirred = covariances.any(axis=(1, 2))
        moved = self._halves.reshape(-1, self._halves.shape[-1]) @ self._motions[stirred]
        squares = ((moved @ covariances[stirred]) * moved.conj()).real.sum(axis=(0, 2)).reshape(-1, 3)
        across = squares[:, 1:].sum(axis=1)
        speeds = np.sqrt(np.maximum(np.column_stack([squares[:, 0], across, across]), 0))
        self._speeds += share * (speeds - self._speeds)

    def response(self, gain: float, wanted: NDArray[np.int_]) -> tuple[Complex, Complex]:
        """At these of _OMEGA."""
        omega, drag = _OMEGA[wanted, None, None], gain * _GAUSSIAN * self._drags * self._speeds
        matrix = self._stiffness[wanted]
        matrix.real -= omega**2 * self._mass
        matrix.imag += omega * (self._damping + self._sum(self._halves, drag))
        impedance, motions = self._condensed(matrix)
        self._motions[wanted], s = motions, 1j * omega
        tensions = self._end_tensions(
            motions, self._springs_at(omega) + s * self._dampers, s**2 * self._masses + s * drag
        )
        return impedance - self._static[0], tensions - self._static[1]

    def in_decay(self, omega: float, motion: Array) -> Array:
        undamped = (
            self._sum(self._stretches, self._springs_at(omega))
            - omega**2 * self._mass
            + 1j * omega * self._damping
        )
        nodes = np.zeros(self._drags.shape)
        nodes[: len(self._carried)] = np.abs(self._carried @ motion)
        for _ in range(_DRAG_PASSES):
            across = np.hypot(nodes[:, 1], nodes[:, 2])
            drag = _HARMONIC * self._drags * omega * np.column_stack([nodes[:, 0], across, across])
            impedance, motions = self._condensed(
                (undamped + 1j * omega * self._sum(self._halves, drag))[None]
            )
            nodes = (nodes + np.abs(self._halves @ (motions[0] @ motion))) / 2
        return np.asarray((impedance[0] - self._static[0]).real)


def _legs(mooring: Mooring) -> Iterator[list[int]]:
    free = [{end.carrier for end in (line.a, line.b) if end.carrier > VESSEL} for line in mooring.lines]
    _, labels = connected_components(np.array([[bool(a & b) for a in free] for b in free]), directed=False)
    return ([n for n, label in enumerate(labels) if label == leg] for leg in np.unique(labels))


def drag_gain(amplitude: float) -> float:
    """Quadratic drag over linearised drag, at the peak of a swing whose speed is `amplitude` times its σ."""
    return amplitude / _GAUSSIAN


def require_lumped_masses(inputs: Inputs) -> None:
    """Raise `Unmodelled` for a mooring with free bodies or rods, whose own dynamics are not modelled."""
    for table in ("Bodies", "Rods"):
        for row in inputs.table(table):
            if row["Attachment"] == "Free" or row["Attachment"].endswith("Pinned"):
                raise Unmodelled(
                    "floatdeck does not model the dynamics of free bodies and rods", *row.origin, table
                )


class LineDynamics:
    """A mooring about one mean position, at the frequencies `omega` (rad/s)."""

    def __init__(
        self,
        mooring: Mooring,
        tensions: Sequence[Tensions],
        places: Sequence[Places],
        origin: Array,
        laid_elements: int = 1,
    ) -> None:
        """`origin` is where the platform's reference point then is. In waves, one element on the seabed will do."""
        shapes = [_shape(*one, laid_elements) for one in zip(mooring.lines, tensions, places, strict=True)]
        self.count = len(mooring.lines)
        self._legs = [
            _Leg(mooring, leg, [shapes[n] for n in leg], [places[n] for n in leg], origin)
            for leg in _legs(mooring)
        ]

    def current_load(self, current: Callable[[Array], Array]) -> Array:
        """The part of the lines' steady drag that reaches the hull. `current` gives the velocity at each height."""
        return np.asarray(np.sum([leg.current_load(current) for leg in self._legs], axis=0))

    def in_decay(self, omega: float, motion: Array) -> Array:
        """What dynamics add to the 6 × 6 stiffness, while the hull swings by `motion` (m, rad) at `omega`."""
        return np.asarray(np.sum([leg.in_decay(omega, motion) for leg in self._legs], axis=0))

    def relinearise(self, omega: Array, covariances: Complex, share: float) -> None:
        """Linearise drag anew, for the hull's 6 × 6 velocity covariances at `omega` (Borgman 1967)."""
        places = np.interp(omega, _OMEGA, np.arange(len(_OMEGA)))
        gathered = np.tensordot(
            np.maximum(1 - np.abs(places - np.arange(len(_OMEGA))[:, None]), 0), covariances, 1
        )
        for leg in self._legs:
            leg.relinearise(gathered, share)

    def response(self, omega: Array, gain: float = 1.0) -> tuple[Complex, Complex]:
        """What dynamics add for each motion of the hull: to its impedance, and to each line's end tensions.

        `gain` multiplies the linearised drag.
        """
        low, high = np.searchsorted(_OMEGA, [omega.min(), omega.max()])
        wanted = np.append(0, np.arange(max(low - 1, 1), min(high + 1, len(_OMEGA))))
        impedance = np.zeros((len(wanted), 6, 6), dtype=complex)
        tensions = np.zeros((len(wanted), self.count, 2, 6), dtype=complex)
        for leg in self._legs:
            own, pulls = leg.response(gain, wanted)
            impedance += own
            tensions[:, leg.numbers] = pulls.reshape(len(wanted), -1, 2, 6)

        def between(values: Complex) -> Complex:
            # At low frequency inertia goes as its square, which a straight line would overstate.
            slowest = (np.minimum(omega / _OMEGA[1], 1.0)).reshape(-1, *[1] * (values.ndim - 1))
            found = interpolate(omega, _OMEGA[wanted], values) - values[0]
            return np.asarray(values[0] + found.real * slowest + 1j * found.imag)

        return between(impedance), between(tensions)
