"""Potential-flow coefficients in SI units, about the platform's reference point."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Site
from floatdeck.model.hull.potential_flow import COLUMNS, INFINITE_FREQUENCY, PotentialFlow
from floatdeck.model.remembered import remembered
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.structure.rigid_body import carried, rotation, wrench

Complex = NDArray[np.complex128]


def interpolate(x: Array, known: Array, values: NDArray[Any]) -> NDArray[Any]:
    """Linear along the first axis of `values`, and constant beyond its ends."""
    place = np.interp(x, known, np.arange(len(known)))
    low = np.floor(place).astype(int)
    share = (place - low).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray(values[low] * (1 - share) + values[np.minimum(low + 1, len(known) - 1)] * share)


class Solution:
    """One set of WAMIT files with its dimensions restored, in its own modes."""

    def __init__(self, data: PotentialFlow, length: float, modes: int, site: Site) -> None:
        self.data, self.length, self.modes = data, length, modes
        self.density, self.gravity = site.water_density, site.gravity

    def table(self, name: str) -> tuple[Array, Array, NDArray[np.int_]]:
        """A file's rows, the factor that gives each its dimensions, and the modes of each, counted from 0."""
        table, columns = self.data.tables[name], COLUMNS[name]
        indices = table.rows[:, list(columns.modes)].astype(int) - 1
        beyond = indices.max(axis=1) >= self.modes
        if beyond.any():
            raise Unmodelled(
                f"a mode beyond the {self.modes} that the deck's bodies have; correct NBody or the file",
                *table.origin(int(beyond.argmax())),
            )
        return table.rows, self.density * self.length ** table.powers(columns), indices

    @cached_property
    def stiffness(self) -> Array:
        """The hydrostatic stiffness matrix of the .hst file (N/m to N m/rad)."""
        rows, factor, indices = self.table("hst")
        matrix = np.zeros((self.modes, self.modes))
        matrix[indices[:, 0], indices[:, 1]] = self.gravity * factor * rows[:, 2]
        return matrix

    @cached_property
    def radiation(self) -> tuple[Array, Array, Array]:
        """Frequencies, added mass and damping. The limits stand at zero and at a very high frequency."""
        rows, factor, indices = self.table("1")
        period = rows[:, 0]
        finite = period > 0
        omega = np.where(
            finite, 2 * np.pi / np.where(finite, period, 1), np.where(period == INFINITE_FREQUENCY, 1e6, 0.0)
        )
        frequencies, where = np.unique(omega, return_inverse=True)
        added, damping = np.zeros((2, len(frequencies), self.modes, self.modes))
        added[where, indices[:, 0], indices[:, 1]] = factor * rows[:, 3]
        damping[where, indices[:, 0], indices[:, 1]] = factor * rows[:, 4] * omega * finite
        return frequencies, added, damping

    def added_mass(self, omega: Array) -> Array:
        """Added mass (kg to kg m²) at each `omega` (rad/s); above the table, that at infinite frequency."""
        frequencies, added, _ = self.radiation
        beyond = omega > frequencies[frequencies < 1e6].max(initial=0)
        return interpolate(np.where(beyond, 1e6, omega), frequencies, added)

    def damping(self, omega: Array) -> Array:
        """Radiation damping (N s/m to N m s/rad) at each `omega` (rad/s); zero above the table."""
        frequencies, _, damping = self.radiation
        within = omega <= frequencies[frequencies < 1e6].max(initial=0)
        return np.where(within[:, None, None], interpolate(omega, frequencies, damping), 0.0)

    @cached_property
    def _excitation_grid(self) -> tuple[Array, Array, Array]:
        """Frequencies, headings, and the real and imaginary load at each."""
        rows, factor, indices = self.table("3")
        keep = rows[:, 0] > 0
        frequencies, at_frequency = np.unique(2 * np.pi / rows[keep, 0], return_inverse=True)
        headings, at_heading = np.unique(rows[keep, 1], return_inverse=True)
        loads = np.zeros((len(headings), len(frequencies), self.modes, 2))
        loads[at_heading, at_frequency, indices[keep, 0]] = (
            self.gravity * factor[keep, None] * rows[keep, 5:7]
        )
        return frequencies, headings, loads

    def excitation(self, omega: Array, heading: float) -> Complex:
        """Load per metre of amplitude; zero above the table, as in OpenFAST."""
        frequencies, headings, loads = self._excitation_grid
        heading = (heading - headings[0] + 1e-6) % 360 + headings[0] - 1e-6
        if heading > headings[-1] + 1e-6:
            raise Unmodelled(
                f"the file has no excitation for a wave heading of {heading:g}°",
                *self.data.tables["3"].origin(),
            )
        parts = interpolate(omega, frequencies, interpolate(np.array([heading]), headings, loads)[0])
        return np.asarray((parts[..., 0] + 1j * parts[..., 1]) * (omega <= frequencies[-1])[:, None])


_solution = remembered(Solution)


class PotentialBodies:
    """All WAMIT bodies of a hull, with the loads that HydroDyn adds at their origins."""

    def __init__(self, hydro: Inputs, site: Site, reference: Array) -> None:
        if any(hydro["NAddDOF"]):
            raise Unmodelled(
                "floatdeck does not model generalised modes; set it to 0", *hydro.origin("NAddDOF"), "NAddDOF"
            )
        self.hydro, self.site, self.reference = hydro, site, reference
        self.origins = np.column_stack([hydro.array(f"PtfmRef{axis}t") for axis in "xyz"])
        count, together = len(self.origins), hydro["NBodyMod"] == 1
        self.solutions = [
            _solution(data, length, 6 * count if together else 6, site)
            for data, length in zip(hydro["PotFile"], hydro["WAMITULEN"], strict=True)
        ]
        self._earth = np.vstack([carried(origin - reference) for origin in self.origins])
        turns: list[Any] = [
            np.kron(np.eye(2), rotation((0, 0, math.radians(angle))).T) for angle in hydro["PtfmRefztRot"]
        ]
        to_body = self._diagonal(turns)
        self.to_bodies = to_body @ self._earth

        upright = np.tile([0, 0, 1, 1, 1, 0], count)
        own = np.kron(np.eye(count), np.ones((6, 6))) * np.outer(upright, upright)
        self._hydrostatic = (
            to_body.T @ (self._diagonal([one.stiffness for one in self.solutions]) * own) @ to_body
        )
        self._springs = self._added("AddCLin")
        self.volume = float(hydro.array("PtfmVol0").sum())
        centres = np.column_stack([hydro.array("PtfmCOBxt"), hydro.array("PtfmCOByt"), self.origins[:, 2]])
        lifts = site.water_density * site.gravity * hydro.array("PtfmVol0")
        self._at_rest = np.concatenate(
            [wrench(arm, (0, 0, lift)) for arm, lift in zip(centres - self.origins, lifts, strict=True)]
        )
        self._preload = hydro.array("AddF0").T.ravel()
        self.linear_damping: Array = self._earth.T @ self._added("AddBLin") @ self._earth

    @staticmethod
    def _diagonal(blocks: list[Array]) -> Array:
        size = blocks[0].shape[-1]
        whole = np.zeros((*blocks[0].shape[:-2], size * len(blocks), size * len(blocks)))
        for n, block in enumerate(blocks):
            whole[..., n * size : (n + 1) * size, n * size : (n + 1) * size] = block
        return whole

    def _added(self, key: str) -> Array:
        matrix = self.hydro.array(key)
        return (
            matrix if len(matrix) == matrix.shape[1] else self._diagonal(np.hsplit(matrix, len(self.origins)))
        )

    @property
    def preload(self) -> float:
        """The upward force of AddF0 (N)."""
        return float(self._preload[2::6].sum())

    def load(self, pose: Array, turn: Array, springs: bool = True) -> Array:
        """Hydrostatic force and moment (N, N m) at `pose` (m, rad), whose rotation matrix is `turn`.

        With `springs`, HydroDyn's `AddF0` and `AddCLin` are included.
        """
        arms = (self.origins - self.reference) @ turn.T
        moved = np.empty(6 * len(arms))
        by_body = moved.reshape(-1, 6)
        by_body[:, :3], by_body[:, 3:] = pose[:3] + arms + self.reference - self.origins, pose[3:6]
        # The hull's restoring moment turns with it in yaw, as its weight's does; the added springs stay put.
        heading = rotation((0, 0, float(pose[5])))
        loads = ((self._at_rest - self._hydrostatic @ moved).reshape(-1, 3) @ heading.T).ravel()
        if springs:
            loads = loads + self._preload - self._springs @ moved
        total = np.zeros(6)
        for arm, load in zip(arms.tolist(), loads.reshape(-1, 6), strict=True):
            total += wrench(arm, load[:3].tolist())
            total[3:] += load[3:]
        return total

    def added_mass(self, omega: Array) -> Array:
        """The platform's 6×6 added mass at each `omega` (rad/s)."""
        # Without the memory effect, OpenFAST applies the added mass at infinite frequency alone.
        omega = omega if self.hydro["RdtnMod"] else np.full_like(omega, 1e6)
        return (
            self.to_bodies.T
            @ self._diagonal([one.added_mass(omega) for one in self.solutions])
            @ self.to_bodies
        )

    def radiation_damping(self, omega: Array) -> Array:
        """The platform's 6×6 radiation damping at each `omega` (rad/s); zero with `RdtnMod` 0."""
        damping = self._diagonal([one.damping(omega) for one in self.solutions]) * bool(self.hydro["RdtnMod"])
        return self.to_bodies.T @ damping @ self.to_bodies

    def excitation(self, omega: Array, heading: float) -> Complex:
        """Complex wave loads (N, N m) per metre of amplitude, at each `omega` (rad/s) and `heading` (deg)."""
        if self.hydro["NBodyMod"] != 2:
            loads = [one.excitation(omega, heading) for one in self.solutions]
        else:
            k, toward = (
                wave_number(omega, self.site.depth, self.site.gravity),
                rotation((0, 0, math.radians(heading)))[:, 0],
            )
            places = zip(self.solutions, self.hydro["PtfmRefztRot"], self.origins @ toward, strict=True)
            loads = [
                one.excitation(omega, heading - turn) * np.exp(-1j * k * way)[:, None]
                for one, turn, way in places
            ]
        return np.asarray(np.hstack(loads) @ self.to_bodies * bool(self.hydro["ExctnMod"]))

    @property
    def quadratic_damping(self) -> tuple[Array, Array]:
        """AddBQuad's load is minus the first times |w| w, where w is the second times the platform's velocities."""
        return self._earth.T @ self._added("AddBQuad"), self._earth

    def drag_damping_at(self, covariance: Array) -> Array:
        """AddBQuad as linear damping, for Gaussian motion with this 6 × 6 covariance of the velocities."""
        spread = np.sqrt(np.abs(((self._earth @ covariance) * self._earth).sum(axis=1)))
        return np.asarray(
            self._earth.T @ (self._added("AddBQuad") * math.sqrt(8 / math.pi) * spread) @ self._earth
        )
