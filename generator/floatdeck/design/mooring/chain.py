"""The lightest chain that keeps the floater on station, in the source's layout (Di Carlo et al. 2024, §2.4)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from floatdeck.design.mooring.cables_and_bodies import with_hull_scaled
from floatdeck.design.mooring.offset_curves import Excursion, Segment, excursion, leg_catenary, segment_ends
from floatdeck.design.mooring.pattern import Leg, legs_of
from floatdeck.design.mooring.station_keeping import StationKeeping
from floatdeck.errors import DesignError
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck, Site
from floatdeck.model.mooring.moordyn import first, moordyn_inputs, with_new_lines
from floatdeck.model.values import Array, Inputs, Row, rounded
from floatdeck.physics.mooring import materials
from floatdeck.physics.mooring.lines import wet_weight

MARGIN = 0.99  # of each limit, so that rounding cannot cross it
_GROUND_CHAIN = 0.05  # share of the lifted length that stays on the seabed besides
_CHAIN_STIFFNESS = (2.5e6, 9e6)  # EA over mass per metre; wire has twice the upper figure
_SIZE_STEP = 1.06


@dataclass(frozen=True)
class Sizing:
    """A candidate chain mooring, with its mass (kg), tension (N), offset (m) and surge period (s).

    Its diameter and lengths are in m, and its pretension in N.
    """

    diameter: float
    pretension: float  # horizontal, mean of the legs
    lengths: tuple[float, ...]  # of each leg's lowest segment
    mass: float = 0.0
    tension: float = 0.0
    offset: float = 0.0
    period: float = 0.0


@dataclass(frozen=True)
class Allowance:
    """What the full statics found beyond the plan model: tilt adds offset, and moves the fairleads."""

    offset: float = 0.0
    tension: float = 1.0
    length: float = 1.0
    period: float = 1.0


class ChainDesign:
    """Sizes and lays out a chain catenary, in the source's layout, for the site and the case's limits."""

    def __init__(
        self, source: Deck, site: Site, case: Case, offset_limit: float, keeps_angle: bool = False
    ) -> None:
        """With `keeps_angle`, lines leave the fairleads as the source's do, and chain is no thinner (Kikuchi 2019)."""
        self.source, self.legs = legs_of(source)
        self.site, self.case, self.offset_limit, self.old_depth = site, case, offset_limit, source.site.depth
        used = {row["LineType"] for row in self.source.table("Lines")}
        self.old_types = {row["Name"]: row for row in self.source.table("LineTypes") if row["Name"] in used}
        chains = {name: row for name, row in self.old_types.items() if self._is_chain(row)}
        self.was_taut = not all(leg.grounded and leg.lines[-1]["LineType"] in chains for leg in self.legs)
        self.lightest = min((row["MassDen"] for row in chains.values()), default=1.0)
        # Nominal size of each type over the lightest chain's. A taut mooring becomes chain throughout.
        self.sizes = {name: math.sqrt(row["MassDen"] / self.lightest) for name, row in chains.items()}
        if self.was_taut:
            self.sizes = dict.fromkeys(self.old_types, 1.0)
        pulls = np.array([max(leg.pretension, 1.0) for leg in self.legs])
        self.shares = (
            np.round(pulls / pulls.mean(), 2) if np.ptp(pulls) > 0.05 * pulls.mean() else np.ones(len(pulls))
        )
        self.directions = np.array([leg.direction for leg in self.legs])
        self.grade, self.keeps_angle = max(case.mooring.grades), keeps_angle and not self.was_taut

    def _is_chain(self, row: Row) -> bool:
        sinks = wet_weight(row, self.site) > 0.6 * self.site.gravity * row["MassDen"]
        specific = float((first(row["EA"]) or 0) / row["MassDen"])
        return bool(sinks) and _CHAIN_STIFFNESS[0] < specific < _CHAIN_STIFFNESS[1]

    def _heavier(self, diameter: float) -> float:
        return 1.0 if self.was_taut else materials.chain(diameter)["MassDen"] / float(self.lightest)

    def _types(self, diameter: float) -> dict[str, Row]:
        """Chain of the new size. Rope between chains grows by the same section, so keeps its relative strength."""
        area, types = self._heavier(diameter), {}
        for name, row in self.old_types.items():
            if name in self.sizes:
                types[name] = Row({"Name": name, **materials.chain(diameter * self.sizes[name])})
            else:
                stiffness = row["EA"] if isinstance(row["EA"], tuple) else (row["EA"],)
                grown = tuple(rounded(part * area, 6) if n < 2 else part for n, part in enumerate(stiffness))
                sizes = {
                    "Diam": rounded(row["Diam"] * math.sqrt(area), 6),
                    "MassDen": rounded(row["MassDen"] * area, 6),
                }
                types[name] = row.updated(
                    **sizes, EA=grown if grown[1:] else grown[0], BA=-1.0 if not grown[1:] else row["BA"]
                )
        return types

    def _height(self, leg: Leg, scale: float) -> tuple[float, float]:
        """The fairlead's height above the seabed, and its ratio to the source's."""
        height = self.site.depth + scale * float(leg.fairlead[2])
        return height, height / (self.old_depth + float(leg.fairlead[2]))

    def _segments(self, leg: Leg, scale: float, diameter: float, lowest: float) -> list[Segment]:
        """Upper segments and clumps keep their proportion to the hanging line; a bridle, to the hull."""
        types, ratio = self._types(diameter), self._height(leg, scale)[1]

        def segment(line: Row, length: float, point: Row, count: int = 1) -> Segment:
            kind, clump = types[line["LineType"]], point["M"] - self.site.water_density * point["V"]
            load = self.site.gravity * clump * self._heavier(diameter) * ratio
            return Segment(
                length,
                count * (wet_weight(kind, self.site) or 1e-3),
                count * (first(kind["EA"]) or 1.0),
                load,
            )

        lengths = [line["UnstrLen"] * ratio for line in leg.lines[:-1]] + [lowest]
        segments = [segment(*parts) for parts in zip(leg.lines, lengths, leg.points, strict=True)]
        if leg.junction:
            apart = np.mean([np.sum((leg.fairlead - [row[a] for a in "XYZ"]) ** 2) for row in leg.fairleads])
            reach = scale * math.sqrt(
                max(np.mean([line["UnstrLen"] ** 2 for line in leg.bridle]) - apart, 1.0)
            )
            segments.insert(0, segment(leg.bridle[0], reach, leg.junction, len(leg.bridle)))
        return segments

    def _for_diameter(
        self, old: Sizing, diameter: float, scale: float, force: float, mass: float, extra: Allowance
    ) -> Sizing:
        """The least pretension that keeps the offset, and the lengths that then never lift an anchor."""
        allowed, tensions = (
            MARGIN * self.offset_limit - extra.offset,
            np.geomspace(force / 1000, 40 * force, 90),
        )
        if allowed <= 0:
            message = (
                f"tilt alone moves the floater {extra.offset:.1f} m, against a limit of"
                f" {self.offset_limit:.1f} m; relax the limit"
            )
            raise DesignError(message, key="limits.offset_m")
        shapes = [
            (tuple(self._segments(leg, scale, diameter, n)), round(self._height(leg, scale)[0], 3))
            for leg, n in zip(self.legs, old.lengths, strict=True)
        ]
        unique = {shape: leg_catenary(list(shape[0]), shape[1], tensions) for shape in dict.fromkeys(shapes)}
        curves = [unique[shape] for shape in shapes]

        def moved(pretension: float) -> Excursion:
            return excursion(curves, self.directions, pretension * self.shares, force, 1.5 * allowed)

        low, high = 0.02 * force, 10 * force
        if self.keeps_angle:
            low = float(np.interp(self.legs[0].slant, tensions / curves[0].top, tensions) / self.shares[0])
        elif moved(low).offset > allowed:
            low = (
                high
                if moved(high).offset > allowed
                else math.exp(
                    brentq(
                        lambda p: moved(math.exp(p)).offset - allowed,
                        math.log(low),
                        math.log(high),
                        xtol=1e-4,
                    )
                )
            )
        worst = moved(low)
        lengths, greatest, total = [], 0.0, 0.0
        # A storm's pull is not known before it is simulated, so the anchors must stay down until the chain breaks.
        stormy = materials.chain_breaking_load(diameter, self.grade) if self.case.site.storm else 0.0
        for curve, pull, (segments, height) in zip(curves, worst.tensions, shapes, strict=True):
            lifted, top = (
                float(np.exp(np.interp(np.log(max(at, 1.0)), np.log(tensions), np.log(values + 1e-9))))
                for at, values in ((max(pull, stormy), curve.lifted), (pull, curve.top))
            )
            lengths.append(max(lifted * extra.length * (1 + _GROUND_CHAIN), 0.2 * height))
            greatest = max(greatest, math.hypot(pull, top))
            total += sum(s.length * s.weight for s in segments[:-1]) + lengths[-1] * segments[-1].weight
        # Legs that are alike get one length, so that a symmetric mooring stays so.
        alike = [
            math.ceil(max(n for n, other in zip(lengths, shapes, strict=True) if other == shape))
            for shape in shapes
        ]
        return Sizing(
            diameter,
            rounded(low, 4),
            tuple(alike),
            total,
            greatest,
            worst.offset,
            2 * math.pi * math.sqrt(mass / worst.stiffness),
        )

    def _shortfall(self, sizing: Sizing, extra: Allowance) -> DesignError | None:
        limits, strength = self.case.limits, materials.chain_breaking_load(sizing.diameter, self.grade)
        chain = f"with {sizing.diameter * 1e3:.0f} mm {self.grade} chain"
        if sizing.offset + extra.offset > self.offset_limit:
            return DesignError(
                f"{chain} the offset is {sizing.offset + extra.offset:.1f} m, over the limit of"
                f" {self.offset_limit:.1f} m; relax the limit",
                key="limits.offset_m",
            )
        if sizing.tension * extra.tension > MARGIN * limits.tension * strength:
            share = sizing.tension * extra.tension / strength
            return DesignError(
                f"{chain} the tension is {share:.0%} of the breaking load, over the limit of"
                f" {limits.tension:.0%}; relax this limit or limits.offset_m",
                key="limits.tension",
            )
        if MARGIN * sizing.period * extra.period < limits.surge_period_s:
            message = (
                f"{chain} the surge period under load is {sizing.period * extra.period:.0f} s, under the"
                f" limit of {limits.surge_period_s:.0f} s"
            )
            return DesignError(message + "; relax this limit or limits.offset_m", key="limits.surge_period_s")
        return None

    def size(
        self, scale: float, force: float, mass: float, extra: Allowance, start: Sizing | None = None
    ) -> Sizing:
        """The lightest sizing within the limits, for a horizontal `force` on a surge `mass`."""
        options = self.case.mooring
        least, most = (round(1000 * size) for size in materials.CHAIN_SIZES)
        least = (
            min(max(least, round(1000 * materials.chain_diameter(self.lightest))), most)
            if self.keeps_angle
            else least
        )
        sizing = start or Sizing(0.0, force, (8 * self.site.depth,) * len(self.legs))

        def attempt(millimetres: float) -> Sizing:
            nonlocal sizing
            for _ in range(4):  # the lengths set the stretch, which sets the lengths
                before, sizing = (
                    sizing,
                    self._for_diameter(sizing, millimetres / 1000, scale, force, mass, extra),
                )
                if np.allclose(before.lengths, sizing.lengths, rtol=0.01):
                    break
            return sizing

        def strong_enough(tension: float) -> int:
            sizes = range(least, most + 1)
            return next(
                (
                    d
                    for d in sizes
                    if MARGIN * self.case.limits.tension * materials.chain_breaking_load(d / 1000, self.grade)
                    >= tension
                ),
                most,
            )

        if options.chain_diameter_mm:
            if shortfall := self._shortfall(attempt(options.chain_diameter_mm), extra):
                raise shortfall
            return sizing
        # No chain thinner than the force itself needs can do. From there, walk up to the first that serves.
        failed = strong_enough(force / max(1, len(self.legs) // 3)) - 1
        size = max(failed + 1, round(1000 * sizing.diameter))
        while shortfall := self._shortfall(attempt(size), extra):
            if size >= most:
                raise shortfall
            failed = size
            size = min(
                most,
                (
                    max(size + 1, strong_enough(sizing.tension * extra.tension))
                    if shortfall.key == "limits.tension"
                    else math.ceil(size * _SIZE_STEP)
                ),
            )
        best, step = sizing, 1
        while size - failed > 1:
            trial = max(size - step, (size + failed) // 2)
            if self._shortfall(attempt(trial), extra):
                failed = trial
            else:
                best, size, step = sizing, trial, 2 * step
        # Where the offset governs, a heavier chain can be so much shorter that it weighs less.
        while (
            (size := math.ceil(size * _SIZE_STEP)) <= most
            and attempt(size).mass < best.mass
            and not self._shortfall(sizing, extra)
        ):
            best = sizing
        return best

    def stated(self, scale: float) -> Sizing:
        """The chain whose diameter and length the case states, with no search."""
        options = self.case.mooring
        assert options.chain_diameter_mm and options.line_length_m
        upper = [
            sum(line["UnstrLen"] for line in leg.lines[:-1]) * self._height(leg, scale)[1]
            for leg in self.legs
        ]
        if options.line_length_m <= max(upper):
            raise DesignError(
                f"the upper segments alone are {max(upper):.0f} m long; state a longer line",
                key="mooring.line_length_m",
            )
        return Sizing(
            options.chain_diameter_mm / 1000, 1e5, tuple(options.line_length_m - length for length in upper)
        )

    def _anchor_span(self, leg: Leg, scale: float, span: float) -> float:
        radius = self.case.mooring.anchor_radius_m
        if radius is None:
            return span
        along, out = float(scale * leg.fairlead[:2] @ leg.direction), scale * math.hypot(*leg.fairlead[:2])
        if radius <= out:
            raise DesignError(
                f"the anchors must lie beyond the fairleads, which are at a radius of {out:.1f} m",
                key="mooring.anchor_radius_m",
            )
        return math.sqrt(along**2 + radius**2 - out**2) - along

    def laid_out(self, sizing: Sizing, scale: float) -> Inputs:
        """MoorDyn's inputs, with each anchor where its leg has the pretension."""
        points: dict[int, Row] = {}
        lines: dict[int, Row] = {}
        hung: dict[object, tuple[list[Array], list[Array], Array]] = {}  # legs that are alike hang alike

        def put(row: Row, place: Array, growth: float) -> None:
            x, y, z = (round(float(value), 4) + 0.0 for value in place)
            points[row["ID"]] = row.updated(
                X=x, Y=y, Z=z, **{key: row[key] and rounded(row[key] * growth, 6) for key in ("M", "V")}
            )

        for leg, share, lowest in zip(self.legs, self.shares, sizing.lengths, strict=True):
            (height, ratio), segments = (
                self._height(leg, scale),
                self._segments(leg, scale, sizing.diameter, lowest),
            )
            tension = np.array([sizing.pretension * share])
            shape = (*segments, height, share)
            if shape not in hung:
                hung[shape] = segment_ends(segments, tension, leg_catenary(segments, height, tension).top)
            spans, drops, _ = hung[shape]
            stretch = self._anchor_span(leg, scale, float(spans[-1][0])) / spans[-1][0]
            for row, span, drop in zip(
                (*filter(None, [leg.junction]), *leg.points),
                spans,
                [*drops[:-1], np.array([height])],
                strict=True,
            ):
                place = scale * leg.fairlead + np.append(span * stretch * leg.direction, -drop)
                put(row, place, self._heavier(sizing.diameter) * ratio)
            lengths = [segment.length for segment in segments[-len(leg.lines) :]] + [
                line["UnstrLen"] * scale for line in leg.bridle
            ]
            piece = float(np.clip(height / 4, 12, 50))
            for line, length in zip((*leg.lines, *leg.bridle), lengths, strict=True):
                lines[line["ID"]] = line.updated(
                    UnstrLen=round(length, 3), NumSegs=int(np.clip(math.ceil(length / piece), 2, 60))
                )
        source = with_hull_scaled(self.source, scale)
        rows = [points.get(row["ID"], row) for row in source.table("Points")]
        new = moordyn_inputs(
            list(self._types(sizing.diameter).values()), rows, [lines[n] for n in sorted(lines)]
        )
        return with_new_lines(source, new)

    def least_grade(self, sizing: Sizing, tension: float) -> str:
        """The lowest grade that still meets the tension limit."""
        grades = sorted(self.case.mooring.grades)
        return next(
            (
                g
                for g in grades
                if tension <= self.case.limits.tension * materials.chain_breaking_load(sizing.diameter, g)
            ),
            grades[-1],
        )


def allowance_from(extra: Allowance, sizing: Sizing, station: StationKeeping) -> Allowance:
    """The allowance that would have made the plan model agree with these results of the full statics."""
    return Allowance(
        station.greatest_offset_m - sizing.offset,
        station.greatest_tension_n / sizing.tension,
        extra.length * (1.04 if station.anchor_uplift_n > 0 else 1.0),
        station.loaded_surge_period_s / sizing.period or 1.0,
    )
