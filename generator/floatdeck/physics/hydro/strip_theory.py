"""Morison's equation on the members: buoyancy, added mass, wave loads and drag."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Site
from floatdeck.model.hull.members import Member, members
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.hydro.waves import wave_number
from floatdeck.physics.structure.mass import midpoints
from floatdeck.physics.structure.rigid_body import carried, wrench

_SLICE_LENGTH = 2.0  # m
_NO, _YES = np.zeros(()), np.ones(())


class _Node(NamedTuple):
    position: Array
    axes: Array  # three directions, as rows
    added: Array  # kg along each
    displaced: Array  # kg along each, on which the fluid's acceleration acts too
    drag: Array  # N s²/m² along each
    area: Array  # m²; times the dynamic pressure, a force
    is_slice: Array = _NO  # 1 if its first two axes lie across a member, and share one speed in the drag


class Strips:
    """HydroDyn's members, cut into strips for Morison's equation."""

    def __init__(self, hydro: Inputs, site: Site, reference: Array) -> None:
        self.hydro, self.site, self.reference = hydro, site, reference
        self.members = members(hydro)
        own = [member for member in self.members if not member.row["PropPot"]]
        if own and any(row["MGThck"] for row in hydro.table("MarineGrowth")):
            raise Unmodelled(
                "floatdeck does not model the weight and buoyancy of marine growth",
                *hydro.origin("MarineGrowth"),
                "NMGDepths",
            )
        ends = np.array([0.0, 1.0])
        surfaces = [member_surface(m, self._coefficient(m, "Cb", ends)) for m in own if m.row["MHstLMod"]]
        self._surface = np.concatenate(surfaces) - reference if surfaces else None
        self.volume = 0.0 if self._surface is None else float(submerged(self._surface + reference)[0])
        self._has_inertia = bool(own)

    def _coefficient(self, member: Member, name: str, fractions: Array) -> Array:
        def number(value: float | str) -> float:
            return 1.0 if isinstance(value, str) else value  # MacCamy-Fuchs tends to this in long waves

        shape, model = "Rec" if member.rectangular else "Cyl", member.row["MCoefMod"]
        if model == 2:
            rows = sorted(self.hydro.table("Depth" + shape), key=lambda row: row["Dpth"])
            heights = member.at(fractions)[0][:, 2]
            return np.interp(
                heights, [row["Dpth"] for row in rows], [number(row["Dpth" + name]) for row in rows]
            )
        if model == 3:
            row = self.hydro.table("Member" + shape).by("MemberID")[member.row["MemberID"]]
            values = [number(row[f"Member{name}{end}"]) for end in (1, 2)]
            return np.interp(fractions, [0, 1], values[::-1] if member.flipped else values)
        return np.full_like(fractions, number(self.hydro.table("Simple" + shape).rows[0]["Simpl" + name]))

    def load(self, pose: Array, turn: Array) -> Array:
        """Buoyancy's force and moment (N, N m) at `pose` (m, rad), whose rotation matrix is `turn`."""
        if self._surface is None:
            return np.zeros(6)
        volume, *moments = submerged(self._surface @ turn.T + np.array([0, 0, self.reference[2] + pose[2]]))
        load = wrench(moments, (0, 0, self.site.water_density * self.site.gravity))
        load[2] *= volume
        return load

    def _slices(self, member: Member) -> list[_Node]:
        wet, density = member.fraction_below(0.0), self.site.water_density
        count = math.ceil(wet * member.length / _SLICE_LENGTH)
        if not count:
            return []
        fractions, step, axes = wet * midpoints(count), wet * member.length / count, member.axes
        positions, widths = member.at(fractions)
        sides = ("B", "A") if member.rectangular else ("", "")  # flow along side A meets side B
        cd, ca = (
            np.column_stack([self._coefficient(member, name + side, fractions) for side in sides])
            for name in ("Cd", "Ca")
        )
        cp, axial_cd, axial_ca, axial_cp = (
            self._coefficient(member, name, fractions) for name in ("Cp", "AxCd", "AxCa", "AxCp")
        )
        facing, areas, own = widths[:, ::-1], member.areas(widths), not member.row["PropPot"]
        taper = member.areas(member.at(fractions + 0.5 * wet / count)[1]) - member.areas(
            member.at(fractions - 0.5 * wet / count)[1]
        )
        radius = np.sqrt(areas / np.pi)
        added = (
            density
            * np.column_stack([ca * np.pi / 4 * facing**2 * step, axial_ca * radius * np.abs(taper)])
            * own
        )
        displaced = density * step * np.outer(cp * areas, [1, 1, 0]) * own
        drag = density * np.column_stack([cd * facing * step / 2, axial_cd * np.abs(taper) / 4])
        area = np.outer(axial_cp * taper, axes[2]) * own
        return [
            _Node(positions[n], axes, added[n], displaced[n], drag[n], area[n], _YES) for n in range(count)
        ]

    def _ends(self) -> list[_Node]:
        """The faces that members leave exposed at each wet joint."""
        sums: dict[int, Array] = {}
        for member in self.members:
            for joint, width, outward in zip(member.joints, member.widths, (-1, 1), strict=True):
                area, own = float(member.areas(width)), not member.row["PropPot"]
                sizes = [area, area * own, 2 / 3 * area**1.5 / math.sqrt(math.pi) * own]
                sums[joint["JointID"]] = sums.get(joint["JointID"], 0.0) + outward * np.outer(
                    sizes, member.axes[2]
                )
        joints, coefficients = (
            self.hydro.table("Joints").by("JointID"),
            self.hydro.table("AxialCoefs").by("AxCoefID"),
        )
        nodes = []
        for identity, vectors in sums.items():
            joint, sizes = joints[identity], np.linalg.norm(vectors, axis=1)
            axial, position = (
                coefficients[joint["JointAxID"]],
                np.array([joint[f"Joint{a}i"] for a in "xyz"], dtype=float),
            )
            if position[2] <= 0:
                density = self.site.water_density
                added, drag = (
                    [0, 0, density * axial["AxCa"] * sizes[2]],
                    [density * axial["AxCd"] * sizes[0] / 4, 0, 0],
                )
                axes = vectors / np.maximum(sizes, 1e-9)[:, None]
                nodes.append(
                    _Node(
                        position,
                        axes,
                        np.array(added),
                        np.zeros(3),
                        np.array(drag),
                        -axial["AxCp"] * vectors[1],
                    )
                )
        return nodes

    @cached_property
    def nodes(self) -> tuple[_Node, Array]:
        """All nodes as one, each field stacked; and their motion along their axes for each platform motion."""
        still = _Node(np.zeros(3), np.eye(3), *np.zeros((4, 3)))
        nodes = [still, *(node for member in self.members for node in self._slices(member)), *self._ends()]
        stacked = _Node(*(np.array(field) for field in zip(*nodes, strict=True)))
        return stacked, np.array([carried(node.position - self.reference)[:3] for node in nodes])

    @cached_property
    def added_mass(self) -> Array:
        """The members' 6×6 added mass (kg, kg m, kg m²), which does not depend on frequency."""
        if not self._has_inertia:
            return np.zeros((6, 6))
        nodes, motion = self.nodes
        along = nodes.axes @ motion
        return np.asarray(np.einsum("nd,ndk,ndl->kl", nodes.added, along, along))

    def kinematics(self, omega: Array, heading: float) -> tuple[Complex, Complex]:
        """Dynamic pressure, and water velocity along each node's axes, per metre of amplitude."""
        nodes, depth, gravity = self.nodes[0], self.site.depth, self.site.gravity
        k = wave_number(omega, depth, gravity)[:, None]
        toward = np.array([math.cos(math.radians(heading)), math.sin(math.radians(heading)), 0.0])
        z = np.maximum(nodes.position[:, 2], -depth)
        rising, mirrored = np.exp(k * z), np.exp(-k * (z + 2 * depth))
        phase = np.exp(-1j * k * (nodes.position @ toward)) / (1 + np.exp(-2 * k * depth))
        speed = gravity * k / omega[:, None] * phase
        level = (speed * (rising + mirrored))[..., None] * (nodes.axes @ toward)
        upward = (1j * speed * (rising - mirrored))[..., None] * nodes.axes[..., 2]
        return self.site.water_density * gravity * phase * (rising + mirrored), level + upward

    def excitation(self, omega: Array, heading: float) -> Complex:
        """Wave load per metre of amplitude, without drag."""
        nodes, motion = self.nodes
        pressure, velocity = self.kinematics(omega, heading)
        along = velocity * 1j * omega[:, None, None] * (nodes.added + nodes.displaced)
        return np.asarray(
            along.reshape(len(omega), -1) @ (nodes.axes @ motion).reshape(-1, 6)
            + pressure @ np.einsum("ni,nik->nk", nodes.area, motion)
        )
