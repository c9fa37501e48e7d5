"""The lightest catenary that keeps the floater on station under steady thrust (Di Carlo et al. 2024, §2.4).

The search runs on the plan model. The full statics then judge what it finds, and correct it by an `Allowance`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from floatdeck.design.mooring.offset_curves import Excursion, LegShape, excursion, leg_catenary
from floatdeck.design.mooring.spread import Spread, SpreadLayout
from floatdeck.design.mooring.station_keeping import MARGIN, StationKeeping
from floatdeck.errors import DesignError
from floatdeck.model.mooring.materials import CHAIN, CHAIN_SIZES, Line
from floatdeck.model.values import rounded

_GROUND_CHAIN = 0.05  # share of the lifted length that stays on the seabed besides
_SIZE_STEP = 1.06
_PRETENSIONS = (0.02, 10.0)  # of the thrust


class Plan(NamedTuple):
    """A candidate, with what the plan model gives it. SI units."""

    spread: Spread
    weight: float = 0.0
    tension: float = 0.0
    offset: float = 0.0
    period: float = 0.0


class Allowance(NamedTuple):
    """What the full statics found beyond the plan model: tilt adds offset, and moves the fairleads."""

    offset: float = 0.0
    tension: float = 1.0
    length: float = 1.0
    period: float = 1.0

    def corrected(self, plan: Plan, holding: StationKeeping) -> Allowance:
        """The allowance that would have made the plan agree with these results of the full statics."""
        return Allowance(
            holding.greatest_offset_m - plan.offset,
            holding.greatest_tension_n / plan.tension,
            self.length * (1.04 if holding.anchor_uplift_n > 0 else 1.0),
            holding.loaded_surge_period_s / plan.period or 1.0,
        )


@dataclass(frozen=True)
class CatenarySearch:
    """One search, at one scale. SI units."""

    layout: SpreadLayout
    scale: float
    force: float  # horizontal, at peak thrust
    mass: float  # in surge
    offset_limit: float
    extra: Allowance
    keeps_angle: bool = (
        False  # lines leave the fairleads as the source's do, and are no thinner (Kikuchi 2019)
    )
    least_chain: float = 0.0
    least_pretension: float = 0.0
    anchor_pull: float = 0.0  # no anchor lifts under this
    keeps_period: bool = True

    def _strength(self, chain: float) -> float:
        return Line(CHAIN, chain).breaking_load(max(self.layout.case.mooring.grades))

    def _pretension(self, curves: list[LegShape]) -> tuple[float, Excursion]:
        """The least that keeps the offset."""
        layout = self.layout
        allowed = MARGIN * self.offset_limit - self.extra.offset
        if allowed <= 0:
            message = (
                f"tilt alone moves the floater {self.extra.offset:.1f} m, against a limit of"
                f" {self.offset_limit:.1f} m; relax the limit"
            )
            raise DesignError(message, key="limits.offset_m")

        def moved(pretension: float) -> Excursion:
            return excursion(curves, layout.directions, pretension * layout.shares, self.force, 1.5 * allowed)

        def beyond(logarithm: float) -> float:
            return moved(math.exp(logarithm)).offset - allowed

        pretension = max(_PRETENSIONS[0] * self.force, self.least_pretension)
        highest = _PRETENSIONS[1] * self.force
        if self.keeps_angle:
            tensions = curves[0].tension
            pretension = float(
                np.interp(layout.legs[0].slant, tensions / curves[0].top, tensions) / layout.shares[0]
            )
        elif moved(pretension).offset > allowed:
            ends = math.log(pretension), math.log(highest)
            pretension = (
                highest if moved(highest).offset > allowed else math.exp(brentq(beyond, *ends, xtol=1e-4))
            )
        return pretension, moved(pretension)

    def _planned(self, spread: Spread) -> Plan:
        """With the pretension that keeps the offset, and the lengths that then never lift an anchor."""
        layout = self.layout
        tensions = np.geomspace(self.force / 1000, 40 * self.force, 90)
        shapes = [
            (tuple(segments), round(layout.height(leg, self.scale), 3))
            for leg, segments in zip(layout.legs, layout.segments(spread, self.scale), strict=True)
        ]
        unique = {shape: leg_catenary(list(shape[0]), shape[1], tensions) for shape in dict.fromkeys(shapes)}
        curves = [unique[shape] for shape in shapes]
        pretension, worst = self._pretension(curves)
        # Without a site the pull of `site.storm` is unknown, so anchors stay down until the chain breaks.
        stormy = self._strength(spread.chain) if layout.case.site.storm and not self.anchor_pull else 0.0
        lengths = []
        greatest = weight = 0.0
        for curve, pull, (segments, height) in zip(curves, worst.tensions, shapes, strict=True):
            lifted, top = (
                float(np.exp(np.interp(np.log(max(at, 1.0)), np.log(tensions), np.log(values + 1e-9))))
                for at, values in ((max(pull, stormy, self.anchor_pull), curve.lifted), (pull, curve.top))
            )
            lengths.append(max(lifted * self.extra.length * (1 + _GROUND_CHAIN), 0.2 * height))
            greatest = max(greatest, math.hypot(pull, top))
            weight += (
                sum(one.length * one.weight for one in segments[:-1]) + lengths[-1] * segments[-1].weight
            )
        # Legs that are alike get one length, so that a symmetric mooring stays so.
        alike = tuple(
            math.ceil(max(length for length, other in zip(lengths, shapes, strict=True) if other == shape))
            for shape in shapes
        )
        period = 2 * math.pi * math.sqrt(self.mass / worst.stiffness)
        return Plan(
            replace(spread, pretension=rounded(pretension, 4), lengths=alike),
            weight,
            greatest,
            worst.offset,
            period,
        )

    def at(self, start: Spread, millimetres: float) -> Plan:
        """The plan for one size of chain."""
        spread = replace(start, chain=millimetres / 1000)
        for _ in range(4):  # the lengths set the stretch, which sets the lengths
            plan = self._planned(spread)
            if np.allclose(spread.lengths, plan.spread.lengths, rtol=0.01):
                break
            spread = plan.spread
        return plan

    def _shortfall(self, plan: Plan) -> DesignError | None:
        case = self.layout.case
        limits = case.limits
        chain = f"with {plan.spread.chain * 1e3:.0f} mm {max(case.mooring.grades)} chain"
        if (offset := plan.offset + self.extra.offset) > self.offset_limit:
            message = f"{chain} the offset is {offset:.1f} m, over the limit of {self.offset_limit:.1f} m"
            return DesignError(f"{message}; relax the limit", key="limits.offset_m")
        if (
            share := plan.tension * self.extra.tension / self._strength(plan.spread.chain)
        ) > MARGIN * limits.tension:
            message = f"{chain} the tension is {share:.0%} of the MBL, over the limit of {limits.tension:.0%}"
            return DesignError(f"{message}; relax this limit or limits.offset_m", key="limits.tension")
        period = plan.period * self.extra.period
        if self.keeps_period and MARGIN * period < limits.surge_period_s:
            message = (
                f"{chain} the surge period under load is {period:.0f} s, under the limit of"
                f" {limits.surge_period_s:.0f} s"
            )
            return DesignError(f"{message}; relax this limit or limits.offset_m", key="limits.surge_period_s")
        return None

    def _sizes(self) -> range:
        """Those that may be chosen (mm)."""
        least, most = (round(1000 * size) for size in CHAIN_SIZES)
        floor = max(self.least_chain, self.layout.source_chain * self.keeps_angle)
        return range(min(max(least, round(1000 * floor)), most), most + 1)

    def _strong_enough(self, tension: float) -> int:
        share = MARGIN * self.layout.case.limits.tension
        sizes = self._sizes()
        return next((size for size in sizes if share * self._strength(size / 1000) >= tension), sizes[-1])

    def lightest(self, start: Spread) -> Plan:
        """Raises the shortfall of the thickest chain, or of the one that the case states."""
        if stated := self.layout.case.mooring.chain_diameter_mm:
            plan = self.at(start, stated)
            if shortfall := self._shortfall(plan):
                raise shortfall
            return plan
        most = self._sizes()[-1]
        # No chain thinner than the force itself needs can do. From there, walk up to the first that serves.
        failed = self._strong_enough(self.force / max(1, len(self.layout.legs) // 3)) - 1
        size = max(failed + 1, round(1000 * start.chain))
        plan = self.at(start, size)
        while shortfall := self._shortfall(plan):
            if size >= most:
                raise shortfall
            failed = size
            if shortfall.key == "limits.tension":
                size = min(most, max(size + 1, self._strong_enough(plan.tension * self.extra.tension)))
            else:
                size = min(most, math.ceil(size * _SIZE_STEP))
            plan = self.at(plan.spread, size)
        best = plan
        step = 1
        while size - failed > 1:
            trial = max(size - step, (size + failed) // 2)
            plan = self.at(plan.spread, trial)
            if self._shortfall(plan):
                failed = trial
            else:
                best = plan
                size = trial
                step *= 2
        # Where the offset governs, a heavier chain can be so much shorter that it weighs less.
        while (size := math.ceil(size * _SIZE_STEP)) <= most:
            plan = self.at(plan.spread, size)
            if plan.weight >= best.weight or self._shortfall(plan):
                break
            best = plan
        return best
