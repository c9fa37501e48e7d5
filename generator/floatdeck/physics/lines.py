"""A whole mooring at rest: lines between anchors, fairleads and whatever hangs between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Site
from floatdeck.model.mooring import first
from floatdeck.model.values import Array, Inputs, Row, is_number
from floatdeck.physics import catenary
from floatdeck.physics.balance import settle
from floatdeck.physics.catenary import Cable, Tensions
from floatdeck.physics.rigid import rotation

EARTH, VESSEL = 0, 1
ON_SEABED = 0.05  # m; an anchor this near the seabed lies on it
_SEABED_SPRING = 1e7  # N/m under a free point


class End(NamedTuple):
    """A place on a carrier: the earth, the vessel, or a free point, rod or body."""

    carrier: int
    position: tuple[float, float, float]


@dataclass
class _Carrier:
    start: list[float]  # three coordinates for a point, six for a rod or body
    lifts: list[tuple[tuple[float, float, float], float]] = field(
        default_factory=list
    )  # buoyancy less weight


class Line(NamedTuple):
    row: Row
    cable: Cable
    a: End
    b: End


def wet_weight(kind: Row, site: Site) -> float:
    """Weight of a metre of line in water (N/m)."""
    return float(site.gravity * (kind["MassDen"] - site.water_density * math.pi * kind["Diam"] ** 2 / 4))


def _xyz(row: Row, *columns: str) -> tuple[float, float, float]:
    x, y, z = (float(row[column]) for column in columns)
    return x, y, z


class Mooring:
    """Solves the lines for any pose of the platform, starting from the last solution."""

    def __init__(self, inputs: Inputs, site: Site, reference: Array) -> None:
        self.inputs, self.site, self.reference = inputs, site, reference
        depth = inputs.get("WtrDpth", site.depth)
        if not is_number(depth):
            raise Unmodelled("floatdeck models a flat seabed only", *inputs.origin("WtrDpth"), "WtrDpth")
        self.depth = float(depth)
        self._carriers = [_Carrier([]), _Carrier([])]
        self._frames: dict[str, tuple[int, Array, Array]] = {
            "Fixed": (EARTH, np.zeros(3), np.eye(3)),
            "Vessel": (VESSEL, -reference, np.eye(3)),
        }
        self.ends: dict[int | str, End] = {}
        self._add_bodies()
        self._add_rods()
        self._add_points()
        for row in inputs.table("ExternalLoads"):
            if np.any(row["Fext"]):
                raise Unmodelled(
                    "floatdeck does not model external forces on the mooring", *row.origin, "Fext"
                )
        types = inputs.table("LineTypes").by("Name")
        self.lines = [self._line(row, types[row["LineType"]]) for row in inputs.table("Lines")]
        self.tensions: list[Tensions | None] = [None] * len(self.lines)
        self.positions: list[tuple[list[float], list[float]]] = []
        self._free = np.array([value for carrier in self._carriers for value in carrier.start])
        self._sizes = np.array(
            [5.0 if n < 3 else 0.3 for carrier in self._carriers for n in range(len(carrier.start))]
        )
        self._stiffness: Array | None = None

    def _place(self, row: Row, position: tuple[float, float, float]) -> End:
        if row["Attachment"] not in self._frames:
            raise Unmodelled(
                f"floatdeck does not model the attachment {row['Attachment']}", *row.origin, "Attachment"
            )
        carrier, shift, turn = self._frames[row["Attachment"]]
        return End(carrier, tuple((shift + turn @ position).tolist()))

    def _new_carrier(self, start: list[float]) -> int:
        self._carriers.append(_Carrier(start))
        return len(self._carriers) - 1

    def _weigh(self, end: End, mass: float, volume: float = 0.0) -> None:
        if mass or volume:
            self._carriers[end.carrier].lifts.append(
                (end.position, self.site.gravity * (self.site.water_density * volume - mass))
            )

    def _add_bodies(self) -> None:
        for row in self.inputs.table("Bodies"):
            position, angles = _xyz(row, "X0", "Y0", "Z0"), np.radians(_xyz(row, "r0", "p0", "y0"))
            if row["Attachment"] == "Free":
                frame = (self._new_carrier([*position, *angles]), np.zeros(3), np.eye(3))
            else:
                origin = self._place(row, position)
                frame = (origin.carrier, np.array(origin.position), rotation(angles))
            self._frames[f"Body{row['ID']}"] = frame
            centre = row["CG"] if isinstance(row["CG"], tuple) else (0.0, 0.0, row["CG"])
            x, y, z = (frame[1] + frame[2] @ centre).tolist()
            self._weigh(End(frame[0], (x, y, z)), row["Mass"])
            x, y, z = frame[1].tolist()
            self._weigh(End(frame[0], (x, y, z)), 0.0, row["Volume"])

    def _add_rods(self) -> None:
        for row in self.inputs.table("Rods"):
            kind = self.inputs.table("RodTypes").by("Name")[row["RodType"]]
            a, b = _xyz(row, "Xa", "Ya", "Za"), _xyz(row, "Xb", "Yb", "Zb")
            if row["Attachment"] == "Free":
                carrier = self._new_carrier([*a, 0.0, 0.0, 0.0])
                ends = [End(carrier, (0.0, 0.0, 0.0)), End(carrier, tuple(np.subtract(b, a).tolist()))]
            else:
                ends = [self._place(row, a), self._place(row, b)]
            self.ends |= {f"R{row['ID']}A": ends[0], f"R{row['ID']}B": ends[1]}
            start = self._carriers[ends[0].carrier].start
            lift = start[2] if start else self.reference[2] * (ends[0].carrier == VESSEL)
            if max(end.position[2] for end in ends) + lift > 0:
                raise Unmodelled(
                    "floatdeck does not model a rod that stands out of the water", *row.origin, "Zb"
                )
            length, middle = math.dist(a, b), np.mean([end.position for end in ends], axis=0)
            self._weigh(
                End(ends[0].carrier, tuple(middle.tolist())),
                kind["MassDen"] * length,
                math.pi * kind["Diam"] ** 2 / 4 * length,
            )

    def _add_points(self) -> None:
        for row in self.inputs.table("Points"):
            position = (
                float(row["X"]),
                float(row["Y"]),
                float(row["Z"]) if is_number(row["Z"]) else -self.depth,
            )
            free = row["Attachment"] == "Free"
            if free and any(is_number(row.cells.get(key)) and row[key] for key in ("FX", "FY", "FZ")):
                raise Unmodelled("floatdeck does not model a force on a node", *row.origin, "FZ")
            end = (
                End(self._new_carrier(list(position)), (0.0, 0.0, 0.0))
                if free
                else self._place(row, position)
            )
            self.ends[row["ID"]] = end
            self._weigh(end, row["M"], row["V"])

    def _line(self, row: Row, kind: Row) -> Line:
        stiffness = first(kind["EA"])
        if stiffness is None:
            raise Unmodelled("floatdeck does not model a line whose stiffness is a curve", *kind.origin, "EA")
        a, b = self.ends[row["AttachA"]], self.ends[row["AttachB"]]
        if b.carrier == EARTH or (a.carrier == VESSEL and b.carrier != VESSEL):
            a, b = b, a
        friction = max(kind.cells.get("CB", 0.0), 0.0) * (a.carrier == EARTH)
        return Line(
            row, Cable(float(row["UnstrLen"]), wet_weight(kind, self.site), stiffness, friction), a, b
        )

    def _loads(self, pose: Array, turn: Array, free: Array) -> list[list[float]]:
        """Force and moment on each carrier, about its own origin."""
        origins = [[0.0, 0.0, 0.0], (self.reference + pose[:3]).tolist()]
        turns: list[list[list[float]] | None] = [None, turn.tolist()]
        values = iter(free.tolist())
        for carrier in self._carriers[2:]:
            own = [next(values) for _ in carrier.start]
            origins.append(own[:3])
            turns.append(rotation(own[3:]).tolist() if own[3:] else None)
        loads = [[0.0] * 6 for _ in origins]

        def place(carrier: int, local: tuple[float, float, float]) -> list[float]:
            matrix, (x, y, z), origin = turns[carrier], local, origins[carrier]
            if matrix:
                x, y, z = (row[0] * local[0] + row[1] * local[1] + row[2] * local[2] for row in matrix)
            return [origin[0] + x, origin[1] + y, origin[2] + z]

        def push(carrier: int, at: list[float], fx: float, fy: float, fz: float) -> None:
            if carrier != EARTH:
                origin, load = origins[carrier], loads[carrier]
                x, y, z = at[0] - origin[0], at[1] - origin[1], at[2] - origin[2]
                for n, part in enumerate((fx, fy, fz, y * fz - z * fy, z * fx - x * fz, x * fy - y * fx)):
                    load[n] += part

        self.positions = []
        for n, line in enumerate(self.lines):
            a, b = place(*line.a), place(*line.b)
            self.positions.append((a, b))
            span, height = math.hypot(b[0] - a[0], b[1] - a[1]), a[2] + self.depth
            height *= line.a.carrier != EARTH or height > ON_SEABED
            found = self.tensions[n] = catenary.solve(
                line.cable,
                span,
                height,
                b[2] - a[2] + max(height, 0.0) if line.a.carrier == EARTH else b[2] + self.depth,
                self.tensions[n],
            )
            fx, fy = (found.horizontal * (b[axis] - a[axis]) / max(span, 1e-9) for axis in (0, 1))
            push(line.a.carrier, a, fx, fy, found.up_on_a)
            push(line.b.carrier, b, -fx, -fy, -found.down_on_b)
        for n, carrier in enumerate(self._carriers):
            for local, lift in carrier.lifts:
                push(n, place(n, local), 0.0, 0.0, lift)
            if carrier.start:
                loads[n][2] += _SEABED_SPRING * max(0.0, -self.depth - origins[n][2])
        return loads

    def load(self, pose: Array, turn: Array) -> Array:
        """The lines' force, and their moment about the platform's reference point."""

        def on_free(free: Array) -> Array:
            loads = self._loads(pose, turn, free)
            return np.array(
                [
                    part
                    for load, one in zip(loads, self._carriers, strict=True)
                    for part in load[: len(one.start)]
                ]
            )

        if len(self._free):
            free, self._stiffness = settle(on_free, self._free, self._sizes, 1e-9, self._stiffness)
            if free is None:
                raise Unmodelled(
                    "the free points of the mooring find no rest; check their masses and lines",
                    self.inputs.file,
                    1,
                )
            self._free = free
        return np.array(self._loads(pose, turn, self._free)[VESSEL])

    def solved(self) -> list[Tensions]:
        """Each line's tensions at the last pose."""
        return [found for found in self.tensions if found]

    def surfaced(self) -> Line | None:
        """A line whose free end has risen out of the water, where its buoyancy would be wrong."""
        for line, places in zip(self.lines, self.positions, strict=True):
            if any(
                end.carrier > VESSEL and at[2] > 0 for end, at in zip((line.a, line.b), places, strict=True)
            ):
                return line
        return None
