"""The geometry of a floater's strip-theory members and of the ballast that fills them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from floatdeck.model.deck import Deck
from floatdeck.model.mooring.objects import Objects
from floatdeck.model.values import DEFAULT, Array, Inputs, Row

RECTANGULAR = 2
_HAIR = 1e-3  # width over length; a thinner member is a dummy or a tendon, and no part of the hull
# Exact for the mass moments of a tapered member, which are at most quartic along its axis.
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Member:
    """A straight member from its lower end to its upper. A round one has both widths equal."""

    row: Row
    joints: tuple[Row, Row]
    ends: Array  # (2, 3)
    widths: Array  # (2 ends, sides A and B)
    walls: Array  # (2,)
    flipped: bool

    @property
    def rectangular(self) -> bool:
        return bool(self.row["MSecGeom"] == RECTANGULAR)

    @cached_property
    def length(self) -> float:
        return math.dist(*self.ends.tolist())

    @property
    def element_length(self) -> float:
        return self.length / math.ceil(self.length / float(self.row["MDivSize"]))

    @cached_property
    def axes(self) -> Array:
        """Unit vectors along side A, side B and the member, as rows."""
        along = (self.ends[1] - self.ends[0]) / self.length
        forward = -along if self.flipped else along
        level = math.hypot(forward[0], forward[1])
        side = np.array([forward[1], -forward[0], 0]) / level if level > 1e-9 else np.array([1.0, 0, 0])
        spin = math.radians(self.row["MSpinOrient"])
        side = side * math.cos(spin) + np.cross(forward, side) * math.sin(spin)
        return np.array([side, np.cross(along, side), along])

    def at(self, fractions: Array) -> tuple[Array, Array]:
        """Positions and outer widths at fractions of the length."""
        share = fractions[:, None]
        return self.ends[0] + share * np.diff(self.ends, axis=0), self.widths[0] + share * np.diff(
            self.widths, axis=0
        )

    def areas(self, widths: Array) -> Array:
        return np.asarray(widths[..., 0] * widths[..., 1] * (1.0 if self.rectangular else math.pi / 4))

    def fraction_below(self, level: float) -> float:
        low, high = self.ends[:, 2].tolist()
        return 1.0 if level >= high else 0.0 if level <= low else float((level - low) / (high - low))

    def fill(self, level: float) -> tuple[Array, Array, Array]:
        """The inside up to `level`, as slices: their volumes, centres and inner widths."""
        filled = self.fraction_below(level)
        fractions = filled * (_GAUSS_POINTS + 1) / 2
        centres, outer = self.at(fractions)
        inner = outer - 2 * np.interp(fractions, [0, 1], self.walls)[:, None]
        return self.areas(inner) * _GAUSS_WEIGHTS / 2 * filled * self.length, centres, inner


@dataclass(frozen=True)
class FillGroup:
    """Members that hold one fluid up to one level."""

    row: Row
    members: tuple[Member, ...]
    level: float
    density: float

    def mass(self, level: float | None = None) -> float:
        level = self.level if level is None else level
        return self.density * sum(float(member.fill(level)[0].sum()) for member in self.members)

    def height_moment(self) -> float:
        """Mass times height of its centre (kg m)."""
        slices = (member.fill(self.level) for member in self.members)
        return self.density * sum(float(volumes @ centres[:, 2]) for volumes, centres, _ in slices)


def look_up(rows: dict[int, Row], row: Row, column: str, wanted: int | None = None) -> Row:
    wanted = row[column] if wanted is None else wanted
    if wanted not in rows:
        raise row.fault(column, f"it refers to ID {wanted}, which its table does not have; correct the ID")
    return rows[wanted]


def members(hydro: Inputs) -> list[Member]:
    joints = hydro.table("Joints").by("JointID")
    round_sets, box_sets = (hydro.table(name).by("PropSetID") for name in ("PropSetsCyl", "PropSetsRec"))
    found = []
    for row in hydro.table("Members"):
        box = row["MSecGeom"] == RECTANGULAR
        pair = [look_up(joints, row, f"MJointID{end}") for end in (1, 2)]
        sets = [look_up(box_sets if box else round_sets, row, f"MPropSetID{end}") for end in (1, 2)]
        flipped = pair[0]["Jointzi"] > pair[1]["Jointzi"]
        if flipped:
            pair, sets = pair[::-1], sets[::-1]
        ends = np.array([[joint[f"Joint{axis}i"] for axis in "xyz"] for joint in pair], dtype=float)
        if np.array_equal(*ends):
            raise row.fault("MJointID2", "the member has no length; give it two different joints")
        if row["MDivSize"] <= 0:
            raise row.fault("MDivSize", "the element length must be above zero")
        sides = ("PropA", "PropB") if box else ("PropD", "PropD")
        widths = np.array([[section[side] for side in sides] for section in sets], dtype=float)
        walls = np.array([section["PropThck"] for section in sets], dtype=float)
        found.append(Member(row, (pair[0], pair[1]), ends, widths, walls, flipped))
    return found


def fill_groups(hydro: Inputs, water_density: float) -> list[FillGroup]:
    if not hydro.table("FillGroups"):
        return []
    by_id = {member.row["MemberID"]: member for member in members(hydro)}
    rows = hydro.table("Members").by("MemberID")
    groups = []
    for row in hydro.table("FillGroups"):
        filled = tuple(by_id[look_up(rows, row, "FillMList", n)["MemberID"]] for n in row["FillMList"])
        density = water_density if row["FillDens"] == DEFAULT else row["FillDens"]
        groups.append(FillGroup(row, filled, row["FillFSLoc"], density))
    return groups


def member_keel(hydro: Inputs) -> float | None:
    """Depth of the lowest point of any member (m)."""
    found = [member for member in members(hydro) if member.widths.max() > _HAIR * member.length]
    feet = max((-member.ends[0, 2] for member in found if member.axes[2, 2] > 0.99), default=-math.inf)

    def depth(member: Member) -> float:
        # A round member that gives a flat pontoon's drag may bulge below the columns; the pontoon does not.
        stand_in = member.row["PropPot"] and -member.ends[0, 2] < feet
        bulge = 0.0 if stand_in else member.widths[0].max() / 2 * math.hypot(*member.axes[2, :2])
        if member.rectangular:
            bulge = member.widths[0] @ np.abs(member.axes[:2, 2]) / 2
        return float(bulge - member.ends[0, 2])

    return max(map(depth, found), default=None)


def draft(deck: Deck) -> float:
    """The least that the draft can be (m): no input states it, so members, fairleads and mass bound it."""
    depths = [0.0, -deck.floater.platform.number("PtfmCMzt")]
    if deck.floater.hydro:
        depths.append(member_keel(deck.floater.hydro) or 0.0)
    if deck.mooring:
        fairleads = Objects(deck.mooring).fairleads(deck.mooring.table("Lines"))
        depths += [-z for _, _, z in fairleads if not math.isnan(z)]
    return float(max(depths))
