"""A whole mooring at rest: lines between anchors, fairleads and whatever hangs between them."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.deck import Site
from floatdeck.model.mooring.moordyn import first
from floatdeck.model.mooring.objects import Group, Key, Objects, key_of
from floatdeck.model.values import Array, Inputs, Row, is_number
from floatdeck.physics.coupled.newton import find_equilibrium
from floatdeck.physics.mooring import catenary
from floatdeck.physics.mooring.cables import cables_among
from floatdeck.physics.mooring.catenary import Cable, Tensions
from floatdeck.physics.mooring.serial_leg import SerialLeg
from floatdeck.physics.structure.rigid_body import rotation, skew

EARTH, VESSEL = 0, 1
ON_SEABED = 0.05  # m; an anchor this near the seabed lies on it
_SEABED_SPRING = 1e7  # N/m under a free point
_THIN_ROD = 1.0  # m; the waterplane of a thinner rod on the hull is left out


class End(NamedTuple):
    """A place on a carrier: the earth, the vessel, or a free point, rod or body."""

    carrier: int
    position: tuple[float, float, float]


@dataclass
class _Carrier:
    start: list[float]  # its position unless it is pinned, then three angles for a body and two for a rod
    pin: End | None = None
    across: Array | None = None  # the two axes about which a rod turns; nothing holds it about its own
    forces: list[tuple[tuple[float, float, float], tuple[float, float, float]]] = field(
        default_factory=list
    )  # places, and the steady forces there in the earth's axes

    def turn(self, angles: list[float]) -> Array:
        if self.across is None:
            return rotation(angles)
        cross, half_turns = skew(np.array(angles) @ self.across), math.hypot(*angles) / math.pi
        return np.asarray(
            np.eye(3) + np.sinc(half_turns) * cross + np.sinc(half_turns / 2) ** 2 / 2 * cross @ cross
        )

    def unbalanced(self, load: list[float], state: list[float]) -> list[float]:
        """The parts of a load that move its coordinates."""
        force, angles = ([], state) if self.pin else (load[:3][: len(state)], state[3:])
        if self.across is None:
            return force + load[3:][: len(angles)]
        return force + list(self.across @ self.turn(angles).T @ load[3:])


class Line(NamedTuple):
    """One row of the mooring's Lines table, with its properties and its two ends."""

    row: Row
    cable: Cable
    a: End
    b: End


class LineGuesses(NamedTuple):
    """The last solution, from which the next one starts."""

    tensions: list[Tensions | None]
    positions: list[tuple[list[float], list[float]]]
    free: Array
    stiffness: Array | None


class _Serial(NamedTuple):
    leg: SerialLeg
    lines: list[int]  # from the fairlead down
    joints: list[int]  # carriers, from there down
    anchor: tuple[float, float, float]


def wet_weight(kind: Row, site: Site) -> float:
    """Weight of a metre of line in water (N/m)."""
    return float(site.gravity * (kind["MassDen"] - site.water_density * math.pi * kind["Diam"] ** 2 / 4))


def _xyz(row: Row, *columns: str) -> tuple[float, float, float]:
    x, y, z = (float(row[column]) for column in columns)
    return x, y, z


class _Lines:
    """Solves the lines for any pose of the platform, starting from the last solution."""

    def __init__(self, inputs: Inputs, site: Site, reference: Array, own: Collection[Key]) -> None:
        """Only the objects in `own` count. The others are no more than places to be attached to."""
        self.inputs, self.site, self.reference, self._own = inputs, site, reference, own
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
        self._origins: dict[Key, End] = {}
        self._add_bodies()
        self._add_rods()
        self._add_points()
        self._add_external_forces()
        types = inputs.table("LineTypes").by("Name")
        self.lines = [
            self._line(row, types[row["LineType"]])
            for row in inputs.table("Lines")
            if ("Lines", row["ID"]) in own
        ]
        self.tensions: list[Tensions | None] = [None] * len(self.lines)
        self.positions: list[tuple[list[float], list[float]]] = []
        self._free = np.array([value for carrier in self._carriers for value in carrier.start])
        self._sizes = np.array(
            [
                5.0 if n < 3 and not carrier.pin else 0.3
                for carrier in self._carriers
                for n in range(len(carrier.start))
            ]
        )
        self._stiffness: Array | None = None
        self._legs = self._serial_legs()

    def _serial_legs(self) -> list[_Serial]:
        """The legs, if all that is free are joints of lines in a row from a fairlead to an anchor."""
        legs, free = [], self._carriers[2:]
        if any(len(one.start) != 3 or one.pin or any(any(f[:2]) for _, f in one.forces) for one in free):
            return []
        for top, line in enumerate(self.lines):
            row, joints, end = [top], list[int](), line.a
            while line.b.carrier == VESSEL and end.carrier > VESSEL:
                met = [n for n, one in enumerate(self.lines) if end.carrier in (one.a.carrier, one.b.carrier)]
                if len(met) != 2 or end.carrier in joints:
                    return []
                row, joints = [*row, sum(met) - row[-1]], [*joints, end.carrier]
                below = self.lines[row[-1]]
                end = below.a if below.b.carrier == end.carrier else below.b
            if joints:
                weights = [-sum(force[2] for _, force in self._carriers[n].forces) for n in joints]
                on_seabed = abs(end.position[2] + self.depth) < 1e-9
                leg = SerialLeg([self.lines[n].cable for n in row], weights, on_seabed)
                if end.carrier != EARTH or not leg.is_plain:
                    return []
                legs.append(_Serial(leg, row, joints, end.position))
        return legs if sum(len(one.joints) for one in legs) == len(free) else []

    def _placed_in_series(self, pose: Array, turn: Array) -> Array | None:
        """The joints' coordinates, if each leg finds them."""
        free, origin = self._free.copy(), self.reference + pose[:3]
        if not self.positions:  # the joints as they are drawn give the first guess
            self._loads(pose, turn, free)
        for leg, lines, joints, anchor in self._legs:
            top = lines[0]
            x, y, z = (origin + turn @ self.lines[top].b.position).tolist()
            span, last = math.hypot(anchor[0] - x, anchor[1] - y), self.tensions[top]
            if not span or not last or not (found := leg.joints(span, z - anchor[2], last)):
                return None
            places, tensions = found
            # Each line is solved again between its ends, and from these tensions that takes one step.
            for n, upper, one in zip(lines, [VESSEL, *joints], tensions, strict=True):
                upside_down = one._replace(up_on_a=-one.down_on_b, down_on_b=-one.up_on_a)
                self.tensions[n] = one if self.lines[n].b.carrier == upper else upside_down
            for joint, place in zip(joints, places, strict=True):
                at, share = 3 * (joint - 2), place.out / span
                down = place.down + place.on_seabed / _SEABED_SPRING
                free[at : at + 3] = x + share * (anchor[0] - x), y + share * (anchor[1] - y), z - down
        return free

    def _place(self, row: Row, position: tuple[float, float, float]) -> End:
        """A place on what the row is fixed or pinned to."""
        base = row["Attachment"].removesuffix("Pinned") or "Fixed"
        if base not in self._frames:
            raise Unmodelled(
                f"floatdeck does not model the attachment {row['Attachment']}", *row.origin, "Attachment"
            )
        carrier, shift, turn = self._frames[base]
        return End(carrier, tuple((shift + turn @ position).tolist()))

    def _new_carrier(self, start: list[float], pin: End | None = None) -> int:
        self._carriers.append(_Carrier(start, pin))
        return len(self._carriers) - 1

    def _weigh(self, key: Key, end: End, mass: float, volume: float = 0.0) -> None:
        if (mass or volume) and key in self._own:
            lift = self.site.gravity * (self.site.water_density * volume - mass)
            self._carriers[end.carrier].forces.append((end.position, (0.0, 0.0, lift)))

    def _is_idle(self, key: Key, row: Row) -> bool:
        """Whether an object is loose and belongs to other lines than these."""
        loose = row["Attachment"] == "Free" or row["Attachment"].endswith("Pinned")
        return loose and key not in self._own

    def _add_bodies(self) -> None:
        for row in self.inputs.table("Bodies"):
            key = ("Bodies", row["ID"])
            position, angles = _xyz(row, "X0", "Y0", "Z0"), np.radians(_xyz(row, "r0", "p0", "y0"))
            if self._is_idle(key, row):
                frame = (EARTH, np.array(position), rotation(angles))
            elif row["Attachment"] == "Free":
                frame = (self._new_carrier([*position, *angles]), np.zeros(3), np.eye(3))
            elif row["Attachment"].endswith("Pinned"):
                frame = (self._new_carrier([*angles], self._place(row, position)), np.zeros(3), np.eye(3))
            else:
                origin = self._place(row, position)
                # OpenFAST turns a coupled body against its stated angles.
                turn = rotation(angles).T if row["Attachment"] == "Vessel" else rotation(angles)
                frame = (origin.carrier, np.array(origin.position), turn)
            self._frames[f"Body{row['ID']}"] = frame
            centre = row["CG"] if isinstance(row["CG"], tuple) else (0.0, 0.0, row["CG"])
            x, y, z = (frame[1] + frame[2] @ centre).tolist()
            self._weigh(key, End(frame[0], (x, y, z)), row["Mass"])
            x, y, z = frame[1].tolist()
            self._origins[key] = End(frame[0], (x, y, z))
            self._weigh(key, self._origins[key], 0.0, row["Volume"])

    def _rod_ends(self, key: Key, row: Row) -> tuple[End, End]:
        a = _xyz(row, "Xa", "Ya", "Za")
        b = _xyz(row, "Xb", "Yb", "Zb") if row["NumSegs"] else a  # without segments, B only gives a direction
        if self._is_idle(key, row):
            return End(EARTH, a), End(EARTH, b)
        if row["Attachment"] == "Free":
            carrier, along = self._new_carrier([*a]), np.subtract(b, a)
        else:
            pin, tip = self._place(row, a), self._place(row, b)
            if a == b or not row["Attachment"].endswith("Pinned"):
                return pin, tip
            carrier, along = self._new_carrier([], pin), np.subtract(tip.position, pin.position)
        if a != b:
            self._carriers[carrier].start += [0.0, 0.0]
            self._carriers[carrier].across = np.linalg.svd(along[None, :])[2][1:]
        return End(carrier, (0.0, 0.0, 0.0)), End(carrier, tuple(along.tolist()))

    def _add_rods(self) -> None:
        objects, types = Objects(self.inputs), self.inputs.table("RodTypes").by("Name")
        for row in self.inputs.table("Rods"):
            key, kind = ("Rods", row["ID"]), types[row["RodType"]]
            a, b = self._rod_ends(key, row)
            self.ends |= {f"R{row['ID']}A": a, f"R{row['ID']}B": b}
            self._origins[key], length = a, math.dist(a.position, b.position)
            if a.carrier == EARTH or key not in self._own or not length:
                continue
            (low, lower), (high, upper) = sorted(
                (place[2], end.position) for place, end in zip(objects.places(key), (a, b), strict=True)
            )
            if high > 0 and (a.carrier != VESSEL or kind["Diam"] > _THIN_ROD):
                raise Unmodelled(
                    "floatdeck does not model a rod that stands out of the water", *row.origin, "Zb"
                )
            wet = 1.0 if high <= 0 else 0.0 if low >= 0 else low / (low - high)
            volume = math.pi * kind["Diam"] ** 2 / 4 * length * wet
            for share, load in ((1.0, (kind["MassDen"] * length, 0.0)), (wet, (0.0, volume))):
                centre = np.add(lower, np.subtract(upper, lower) * share / 2)
                self._weigh(key, End(a.carrier, tuple(centre.tolist())), *load)

    def _add_points(self) -> None:
        for row in self.inputs.table("Points"):
            key = ("Points", row["ID"])
            position = (
                float(row["X"]),
                float(row["Y"]),
                float(row["Z"]) if is_number(row["Z"]) else -self.depth,
            )
            if self._is_idle(key, row):
                end = End(EARTH, position)
            elif row["Attachment"] != "Free":
                end = self._place(row, position)
            elif any(is_number(row.cells.get(force)) and row[force] for force in ("FX", "FY", "FZ")):
                raise Unmodelled("floatdeck does not model a force on a node", *row.origin, "FZ")
            else:
                end = End(self._new_carrier(list(position)), (0.0, 0.0, 0.0))
            self.ends[row["ID"]] = self._origins[key] = end
            self._weigh(key, end, row["M"], row["V"])

    def _add_external_forces(self) -> None:
        for row in self.inputs.table("ExternalLoads"):
            key = key_of(row["Object"])
            if not np.any(row["Fext"]) or not key or key not in self._own:
                continue
            if np.size(row["Fext"]) != 3 or (key[0] == "Bodies" and str(row["CSys"]).upper() != "G"):
                message = "floatdeck models an external force of three components in the earth's axes only"
                raise Unmodelled(message, *row.origin, "Fext")
            end = self._origins[key]
            self._carriers[end.carrier].forces.append((end.position, row["Fext"]))

    def _line(self, row: Row, kind: Row) -> Line:
        stiffness = first(kind["EA"])
        if stiffness is None:
            raise Unmodelled(
                "floatdeck does not model a line with a nonlinear stiffness curve", *kind.origin, "EA"
            )
        a, b = self.ends[row["AttachA"]], self.ends[row["AttachB"]]
        if b.carrier == EARTH or (a.carrier == VESSEL and b.carrier != VESSEL):
            a, b = b, a
        friction = max(kind.cells.get("CB", 0.0), 0.0) * (a.carrier == EARTH)
        return Line(
            row, Cable(float(row["UnstrLen"]), wet_weight(kind, self.site), stiffness, friction), a, b
        )

    def _line_tensions(self, number: int, span: float, height_a: float, height_b: float) -> Tensions:
        return catenary.solve(self.lines[number].cable, span, height_a, height_b, self.tensions[number])

    def _loads(self, pose: Array, turn: Array, free: Array) -> list[list[float]]:
        """Force and moment on each carrier, about its own origin."""
        origins = [[0.0, 0.0, 0.0], (self.reference + pose[:3]).tolist()]
        turns: list[list[list[float]] | None] = [None, turn.tolist()]

        def place(carrier: int, local: tuple[float, float, float]) -> list[float]:
            matrix, (x, y, z), origin = turns[carrier], local, origins[carrier]
            if matrix:
                x, y, z = (row[0] * local[0] + row[1] * local[1] + row[2] * local[2] for row in matrix)
            return [origin[0] + x, origin[1] + y, origin[2] + z]

        values = iter(free.tolist())
        for carrier in self._carriers[2:]:
            own = [next(values) for _ in carrier.start]
            own = [*place(*carrier.pin), *own] if carrier.pin else own
            origins.append(own[:3])
            turns.append(carrier.turn(own[3:]).tolist() if own[3:] else None)
        loads = [[0.0] * 6 for _ in origins]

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
            found = self.tensions[n] = self._line_tensions(
                n,
                span,
                height,
                b[2] - a[2] + max(height, 0.0) if line.a.carrier == EARTH else b[2] + self.depth,
            )
            fx, fy = (found.horizontal * (b[axis] - a[axis]) / max(span, 1e-9) for axis in (0, 1))
            push(line.a.carrier, a, fx, fy, found.up_on_a)
            push(line.b.carrier, b, -fx, -fy, -found.down_on_b)
        for n, carrier in reversed(list(enumerate(self._carriers))):  # a pin's carrier comes before it
            for local, force in carrier.forces:
                push(n, place(n, local), *force)
            if carrier.pin:
                push(carrier.pin.carrier, origins[n], *loads[n][:3])
            elif carrier.start:
                loads[n][2] += _SEABED_SPRING * max(0.0, -self.depth - origins[n][2])
        return loads

    def load(self, pose: Array, turn: Array) -> Array:
        """The lines' force, and their moment about the platform's reference point."""

        def on_free(free: Array) -> Array:
            loads, values = self._loads(pose, turn, free), iter(free.tolist())
            return np.array(
                [
                    part
                    for load, one in zip(loads, self._carriers, strict=True)
                    for part in one.unbalanced(load, [next(values) for _ in one.start])
                ]
            )

        if self._legs and (placed := self._placed_in_series(pose, turn)) is not None:
            self._free = placed
        elif len(self._free):
            free, self._stiffness = find_equilibrium(on_free, self._free, self._sizes, 1e-9, self._stiffness)
            if free is None:
                raise Unmodelled(
                    "the free points of the mooring have no static equilibrium; check their masses and lines",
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


class PowerCable:
    """A cable's load on the hull. It is slight, so a cable that finds no rest must not cost the deck its figures."""

    def __init__(self, inputs: Inputs, site: Site, reference: Array, group: Group) -> None:
        self.group = group
        self.obstacle: Unmodelled | None = None
        self.as_drawn: Array | None = None
        self.tension: float | None = None  # the greatest, as drawn
        if not group.on_hull:
            return
        try:
            self.lines = _Lines(inputs, site, reference, group.members)
            self.as_drawn = self._solve(np.zeros(6), np.eye(3))
            self.tension = max((found.greatest for found in self.lines.solved()), default=0.0)
        except Unmodelled as obstacle:
            self.obstacle = obstacle

    def _solve(self, pose: Array, turn: Array) -> Array:
        load = self.lines.load(pose, turn)
        if line := self.lines.surfaced():
            raise Unmodelled("floatdeck does not model a buoy at the surface", *line.row.origin)
        return load

    def load(self, pose: Array, turn: Array) -> Array:
        """Once it has found no rest, its load as drawn; or none, if it found none there either."""
        if self.as_drawn is None:
            return np.zeros(6)
        if self.obstacle is None:
            try:
                return self._solve(pose, turn)
            except Unmodelled as obstacle:
                self.obstacle = obstacle
        return self.as_drawn


class Mooring(_Lines):
    """The lines that hold the floater. Power cables add to their load, but are not among `lines`."""

    def __init__(self, inputs: Inputs, site: Site, reference: Array) -> None:
        objects = Objects(inputs)
        groups = cables_among(objects, lambda group: PowerCable(inputs, site, reference, group).tension)
        self.cables = [PowerCable(inputs, site, reference, group) for group in groups]
        own = {*objects.rows, *(("Lines", row["ID"]) for row in inputs.table("Lines"))}
        super().__init__(inputs, site, reference, own.difference(*(group.members for group in groups)))
        self._solved_for = b""
        self._load = np.zeros(6)

    def _solvers(self) -> list[_Lines]:
        return [self, *(cable.lines for cable in self.cables if cable.as_drawn is not None)]

    def guesses(self) -> list[LineGuesses]:
        return [
            LineGuesses(one.tensions, one.positions, one._free, one._stiffness) for one in self._solvers()
        ]

    def restore(self, guesses: list[LineGuesses]) -> None:
        self._solved_for = b""
        for one, last in zip(self._solvers(), guesses, strict=True):
            one.tensions, one.positions, one._free, one._stiffness = last

    def load(self, pose: Array, turn: Array) -> Array:
        """Force and moment (N, N m) of lines and power cables on the platform at `pose` (m, rad)."""
        # Stiffness by differences also bends the tower, which leaves the lines as they were solved.
        asked = pose[:3].tobytes() + turn.tobytes()
        if asked != self._solved_for:
            self._solved_for = b""
            self._load = sum((cable.load(pose, turn) for cable in self.cables), super().load(pose, turn))
            self._solved_for = asked
        return self._load.copy()
