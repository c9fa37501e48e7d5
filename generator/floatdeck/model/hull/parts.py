"""A hull as a list of columns, pontoons and braces, and as HydroDyn's tables of the same."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from floatdeck.model.hull.members import RECTANGULAR, Member, members
from floatdeck.model.values import Array, Inputs, Row, Table, rounded

_ELEMENT = 1.0  # m
_PLATE_ADDED_MASS = (
    2 / math.pi
)  # on each face, of HydroDyn's hemisphere; the two then sum to a disc's 8 ρ r³ / 3


@dataclass(frozen=True, eq=False)
class Part:
    """From its lower end to its upper. A round part has both widths equal."""

    ends: Array  # (2, 3)
    widths: Array  # (2 ends, 2 sides)
    wall: float = 0.0
    drag: float = 0.0
    end_drag: tuple[float, float] = (0.0, 0.0)
    rectangular: bool = False
    spin: float = 0.0
    added: tuple[float, float] = (1.0, 1.0)  # a rectangular one's Ca, for flow that meets side A and side B

    @cached_property
    def member(self) -> Member:
        row = Row(
            {
                "MSecGeom": RECTANGULAR if self.rectangular else 1,
                "MSpinOrient": self.spin,
                "MDivSize": _ELEMENT,
            }
        )
        return Member(row, (row, row), self.ends, self.widths, np.full(2, self.wall), flipped=False)

    @cached_property
    def upright(self) -> bool:
        return math.dist(*self.ends[:, :2].tolist()) < 1e-3

    def turned(self, degrees: float) -> Part:
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        ends = self.ends @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        return replace(self, ends=ends, spin=self.spin + degrees * (self.upright and self.rectangular))

    def as_round(self) -> Part:
        """The round part of the same section."""
        diameters = np.sqrt(4 / math.pi * self.member.areas(self.widths))
        return replace(self, widths=np.column_stack([diameters, diameters]), rectangular=False, spin=0.0)


def box_added_mass(facing: float, along: float) -> float:
    """A rectangle's added mass over that of a flat plate as wide as it: 1.51 for a square, and 1 for a plate."""
    return float(1 + 0.51 * (along / facing) ** 0.5)


def _drag(hydro: Inputs, member: Member) -> float:
    shape, name = ("Rec", "CdA") if member.rectangular else ("Cyl", "Cd")
    if member.row["MCoefMod"] == 3:
        return float(hydro.table("Member" + shape).by("MemberID")[member.row["MemberID"]][f"Member{name}1"])
    if member.row["MCoefMod"] == 2:
        return float(hydro.table("Depth" + shape).column("Dpth" + name).mean())
    return float(hydro.table("Simple" + shape).rows[0]["Simpl" + name])


def parts_of(hydro: Inputs) -> list[Part]:
    """The members as parts. Those that only continue an upright one of the same section are merged into it."""
    joints_drag = {row["AxCoefID"]: float(row["AxCd"]) for row in hydro.table("AxialCoefs")}
    parts: list[Part] = []
    for member in sorted(members(hydro), key=lambda member: member.ends[0, 2]):
        low, high = (joints_drag[joint["JointAxID"]] for joint in member.joints)
        spin = member.row["MSpinOrient"] * (-1 if member.flipped else 1)
        part = Part(
            member.ends,
            member.widths,
            float(member.walls.mean()),
            _drag(hydro, member),
            (low, high),
            member.rectangular,
            spin,
        )
        for n, below in enumerate(parts):
            if (
                part.upright
                and below.upright
                and np.allclose(below.ends[1], part.ends[0], atol=1e-3)
                and np.ptp([below.widths, part.widths]) < 1e-6
            ):
                parts[n] = replace(
                    part,
                    ends=np.array([below.ends[0], [*below.ends[0, :2], part.ends[1, 2]]]),
                    end_drag=(below.end_drag[0], high),
                )
                break
        else:
            parts.append(part)
    return parts


def _coefficients(part: Part, number: int, alone: bool) -> Row:
    """With `alone`, strip theory carries added mass and wave pressure too; otherwise drag only."""
    transverse = {
        name: value
        for side, added in zip("AB", part.added, strict=True)
        if part.rectangular
        for name, value in ((f"Cd{side}", part.drag), (f"Ca{side}", added * alone))
    }
    values = {
        **(transverse or {"Cd": part.drag, "Ca": float(alone)}),
        "Cp": float(alone),
        "AxCd": 0.0,
        "AxCa": 0.0,
        "AxCp": float(alone),
        "Cb": 1.0,
    }
    cells = {
        f"Member{name}{growth}{end}": rounded(value, 4)
        for name, value in values.items()
        for growth in ("", "MG")
        for end in (1, 2)
    }
    return Row({"MemberID": number, **cells})


def with_parts(hydro: Inputs, parts: Sequence[Part], alone: bool) -> Inputs:
    """`hydro` with these parts as its members, and no fill. With `alone`, there is no potential flow beside them."""
    joints: dict[tuple[float, ...], tuple[int, float]] = {}
    sections: tuple[dict[tuple[float, ...], int], ...] = ({}, {})
    rows = []
    for number, part in enumerate(parts, 1):
        cells: dict[str, Any] = {"MemberID": number}
        for end in (0, 1):
            place = tuple(round(value, 4) + 0.0 for value in part.ends[end].tolist())
            identity, drag = joints.get(place, (len(joints) + 1, 0.0))
            joints[place], cells[f"MJointID{end + 1}"] = (identity, max(drag, part.end_drag[end])), identity
        for end in (0, 1):
            known, size = (
                sections[part.rectangular],
                (*(round(value, 4) for value in part.widths[end].tolist()), round(part.wall, 5)),
            )
            cells[f"MPropSetID{end + 1}"] = known.setdefault(size, len(known) + 1)
        cells |= {
            "MSecGeom": part.member.row["MSecGeom"],
            "MSpinOrient": part.spin,
            "MDivSize": _ELEMENT if part.upright else 2 * _ELEMENT,
        }
        cells |= {
            "MCoefMod": 3,
            "MHstLMod": 1 + part.rectangular,
            "PropPot": not alone,
            "FDMod": 0,
            "VnCOffA": -1,
            "VnCOffB": -1,
            "FDLoFScA": 1,
            "FDLoFScB": 1,
        }
        rows.append(Row(cells))
    drags = sorted({drag for _, drag in joints.values()})
    axial = {
        "AxCa": rounded(_PLATE_ADDED_MASS) * alone,
        "AxCp": 1.0,
        "AxFDMod": 0,
        "AxVnCOff": -1,
        "AxFDLoFSc": 1,
    }
    joint_rows = (
        Row(
            {
                "JointID": n,
                "Jointxi": x,
                "Jointyi": y,
                "Jointzi": z,
                "JointAxID": drags.index(drag) + 1,
                "JointOvrlp": 0,
            }
        )
        for (x, y, z), (n, drag) in joints.items()
    )
    return hydro.updated(
        dict.fromkeys(("DepthCyl", "DepthRec", "FillGroups", "MemberOutputs"), Table()),
        AxialCoefs=Table(
            tuple(Row({"AxCoefID": n, "AxCd": drag, **axial}) for n, drag in enumerate(drags, 1))
        ),
        Joints=Table(tuple(joint_rows)),
        PropSetsCyl=Table(
            tuple(Row({"PropSetID": n, "PropD": d, "PropThck": t}) for (d, _, t), n in sections[0].items())
        ),
        PropSetsRec=Table(
            tuple(
                Row({"PropSetID": n, "PropA": a, "PropB": b, "PropThck": t})
                for (a, b, t), n in sections[1].items()
            )
        ),
        MemberCyl=Table(
            tuple(_coefficients(part, n, alone) for n, part in enumerate(parts, 1) if not part.rectangular)
        ),
        MemberRec=Table(
            tuple(_coefficients(part, n, alone) for n, part in enumerate(parts, 1) if part.rectangular)
        ),
        Members=Table(tuple(rows)),
        NJOutputs=0,
        JOutLst=(0,),
    )
