"""A semi-submersible of columns around a central one, whose proportions the shape methods change."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from floatdeck.errors import DesignError, InputError
from floatdeck.model.case_hull import MemberSpec
from floatdeck.model.hull.parts import Part
from floatdeck.model.values import Array
from floatdeck.physics.hydro.hull_properties import hydrostatics


class Unsuited(InputError):
    """The method does not apply to this hull."""


class Crowded(DesignError):
    """The columns would run into each other."""


@dataclass(frozen=True)
class Proportions:
    """Factors on the source's dimensions."""

    spacing: float = 1.0
    upper: float = 1.0  # diameter of the outer columns at the water line
    lower: float = 1.0  # and of their bases or heave plates
    main: float = 1.0
    height: float = 1.0
    braces: float = 1.0
    walls: float = 1.0


def parts_from(specs: Sequence[MemberSpec]) -> list[Part]:
    """The hull's parts from a case's `hull.members`, with each member's copies spaced evenly about z."""
    parts = []
    for spec in specs:
        ends = np.array([spec.start_m, spec.end_m], dtype=float)
        widths = (
            np.array([spec.sides_m] * 2)
            if spec.sides_m
            else np.broadcast_to(np.array(spec.diameter_m, dtype=float), 2)[:, None] * [1.0, 1.0]
        )
        order = [1, 0] if ends[0, 2] > ends[1, 2] else [0, 1]
        part = Part(
            ends[order],
            widths[order],
            spec.wall_m,
            spec.drag,
            (spec.keel_drag, 0.0),
            spec.sides_m is not None,
        )
        parts += [part.turned(360 * n / spec.copies) for n in range(spec.copies)]
    return parts


def _reach(part: Part) -> float:
    return math.hypot(*part.ends[0, :2])


def _pierces(part: Part) -> bool:
    return bool(part.ends[0, 2] < 0 < part.ends[1, 2])


class Semi:
    """A hull's parts, sorted into central column, upper and lower outer columns, and braces."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = list(parts)
        columns = [part for part in parts if part.upright]
        self.uppers = [part for part in columns if _reach(part) > 0.5 and _pierces(part)]
        self.lowers = [part for part in columns if _reach(part) > 0.5 and part.ends[1, 2] <= 0]
        self.centre = next((part for part in columns if _reach(part) <= 0.5 and _pierces(part)), None)
        if len(self.uppers) < 3:
            raise Unsuited(
                "the method is for a semi-submersible with three or more outer columns that pierce the"
                f" surface, and this hull has {len(self.uppers)}; use froude",
                key="method",
            )
        if (
            np.ptp([_reach(part) for part in self.uppers]) > 0.1
            or np.ptp([part.widths.max() for part in self.uppers]) > 0.01
        ):
            raise Unsuited(
                "the method needs outer columns that are alike and equally far from the tower; use froude",
                key="method",
            )
        if any(part.rectangular for part in columns):
            raise Unsuited("the method needs round columns; use froude", key="method")
        if not all(part.wall > 0 for part in parts):
            raise Unsuited(
                "the method needs each member's wall thickness, to compute the steel's mass; give it under"
                " hull.members in a case, or use froude",
                key="method",
            )

    @property
    def upper_diameter(self) -> float:
        """The outer columns' diameter at the waterline (m)."""
        part = self.uppers[0]
        return float(part.member.at(np.array([part.member.fraction_below(0.0)]))[1][0, 0])

    @property
    def lower_diameter(self) -> float | None:
        """The diameter of the outer columns' bases (m), if they have any."""
        return max((float(part.widths.max()) for part in self.lowers), default=None)

    @property
    def main_diameter(self) -> float | None:
        """The central column's diameter at its top (m), if there is one."""
        return float(self.centre.widths[1, 0]) if self.centre else None

    @property
    def reach(self) -> float:
        """The distance from the tower's axis to an outer column's axis (m)."""
        return _reach(self.uppers[0])

    @property
    def spacing(self) -> float:
        """The distance between the axes of neighbouring outer columns (m)."""
        return 2 * self.reach * math.sin(math.pi / len(self.uppers))

    @property
    def draft(self) -> float:
        """The depth of the deepest column's keel (m)."""
        return -min(float(part.ends[0, 2]) for part in self.parts if part.upright)

    def sizes(self) -> dict[str, float | None]:
        """The main dimensions, under their keys in summary.json."""
        diameters = {
            "upper_diameter_m": self.upper_diameter,
            "lower_diameter_m": self.lower_diameter,
            "main_diameter_m": self.main_diameter,
        }
        return {
            "spacing_m": self.spacing,
            **diameters,
            "waterplane_inertia_m4": hydrostatics(self.parts).waterplane_inertia,
        }

    def _growth(self, column: Part, change: Proportions) -> float:
        return (
            change.main if _reach(column) <= 0.5 else change.lower if column.ends[1, 2] <= 0 else change.upper
        )

    def moved(self, point: Array, change: Proportions) -> Array:
        """A point that is fixed to the nearest column, such as a brace's end or a fairlead."""

        def gap(column: Part) -> float:
            beside = (
                math.dist(point[:2].tolist(), column.ends[0, :2].tolist()) - float(column.widths.max()) / 2
            )
            return abs(beside) * (beside > 0 or 0.01) + max(
                column.ends[0, 2] - point[2], point[2] - column.ends[1, 2], 0.0
            )

        column = min((part for part in self.parts if part.upright), key=gap)
        axis = column.ends[0, :2]
        return np.append(
            axis * change.spacing + (point[:2] - axis) * self._growth(column, change),
            point[2] * change.height,
        )

    def reshaped(self, change: Proportions) -> Semi:
        """This semi in new proportions. Raises `Crowded` if its columns would overlap."""
        parts = []
        for part in self.parts:
            if part.upright:
                ends, growth = (
                    part.ends * [change.spacing, change.spacing, change.height],
                    self._growth(part, change),
                )
            else:
                ends, growth = np.array([self.moved(end, change) for end in part.ends]), change.braces
                if (ends[1] - ends[0])[:2] @ (part.ends[1] - part.ends[0])[:2] <= 0.5 * np.linalg.norm(
                    (part.ends[1] - part.ends[0])[:2]
                ):
                    raise self._crowded(change)
            parts.append(replace(part, ends=ends, widths=part.widths * growth, wall=part.wall * change.walls))
        semi = Semi(parts)
        widest = max(semi.upper_diameter, semi.lower_diameter or 0.0)
        if widest >= semi.spacing or widest + (semi.main_diameter or 0.0) >= 2 * semi.reach:
            raise self._crowded(change)
        return semi

    def _crowded(self, change: Proportions) -> Crowded:
        widest = max(self.upper_diameter * change.upper, (self.lower_diameter or 0.0) * change.lower)
        return Crowded(
            f"columns {widest:.1f} m wide and {self.spacing * change.spacing:.1f} m apart would run into each"
            " other; choose a smaller turbine or another method",
            key="method",
        )
