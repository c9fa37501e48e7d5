"""Tendons in the loop: sized for steady thrust, and then as thick and tight as a site needs."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass, field, replace
from functools import partial
from typing import Any

from floatdeck.checks.mooring import SLACK_TENDON
from floatdeck.design.assembly import Assembly
from floatdeck.design.basis import Basis
from floatdeck.design.hull.ballast import TooSmall
from floatdeck.design.judge.limits import AIM, Check
from floatdeck.design.judge.verdict import Verdict, judge
from floatdeck.design.mooring.station_keeping import Moored
from floatdeck.design.mooring.tendons import TENDON, THICKEST, TendonDesign, Tendons
from floatdeck.design.sizing.lines import Lines, rope_for, stiffness_for
from floatdeck.errors import DesignError
from floatdeck.model.mooring.materials import POLYESTER, Line
from floatdeck.model.values import rounded
from floatdeck.physics.coupled.statics import NoEquilibrium

_TRIES = 30
_SCALE_STEP = 1.1  # for a hull that cannot bear its tendons' pull
_SPARE_TENSION = 1.2  # on the pretension that was lacking
_TAUT_AIM = 2.0  # the least tension that is aimed for, over its limit


@dataclass(frozen=True)
class TendonLines:
    """Tendons that meet the steady limits, and are at least this thick (m), tight (N) and stiff."""

    basis: Basis
    diameter: float = 0.0
    pretension: float = 0.0
    stiffness: float = 0.0  # polyester's dynamic EA over its MBL
    last: Tendons | None = field(default=None, compare=False)  # the last round's

    @property
    def is_given(self) -> bool:
        """See `Lines`."""
        return bool(self.basis.case.mooring.tendon_diameter_mm)

    def _at_scale(self, assembly: Assembly, scale: float, start: Tendons | None = None) -> Moored:
        basis = self.basis
        design = TendonDesign(basis.source, basis.site, basis.case, basis.offset_limit, basis.tilt_limit)
        sizes = design.first_guess(scale, self.diameter, self.pretension)
        if start:
            sizes = Tendons(*map(max, astuple(sizes), astuple(start)))
        for _ in range(_TRIES):
            try:
                analysis = assembly.floated(scale, partial(design.laid_out, sizes, stiffness=self.stiffness))
                moored = _described(Moored.of(scale, analysis), design.material, sizes)
                verdict = judge(basis, moored)
            except (TooSmall, NoEquilibrium) as problem:
                if self.last and not start:  # the search may have begun too soft to stand upright
                    return self._at_scale(assembly, scale, self.last)
                raise design.too_deep(sizes) or problem from None
            slack = verdict.utilisation(Check.RESIDUAL_TENSION)
            better = sizes if self.is_given else design.improved(sizes, analysis, scale, slack)
            if better == sizes:
                return replace(moored, sizes=sizes)
            sizes = better
        message = f"no tendons meet all the limits at once after {_TRIES} tries"
        raise DesignError(f"{message}; relax limits.tilt_deg or limits.residual_tension", key="limits")

    def moored(self, assembly: Assembly, guess: float) -> tuple[Lines, Moored]:
        """See `Lines`. Tendons set a TLP's tilt, so its hull grows only for their pull, and only at a site."""
        scale = max(assembly.hull.fixed_scale or 1.0, assembly.least_scale)
        for _ in range(_TRIES if self.basis.scale_may_grow else 0):
            try:
                return self, self._at_scale(assembly, scale)
            except TooSmall as problem:
                if problem.key != "scale":
                    raise
            scale = round(scale * _SCALE_STEP, 4)
        return self, self._at_scale(assembly, scale)

    def _pretension_for(self, sizes: Tendons, verdict: Verdict, may_shrink: bool) -> float:
        """The least that keeps every tendon taut, and the greatest offset within its limit."""
        (least,) = verdict.of(Check.SLACK_TENDON)
        lacking = (_TAUT_AIM * least.limit - least.value) / (1 - _TAUT_AIM * SLACK_TENDON)
        drifting = verdict.utilisation(Check.GREATEST_OFFSET)
        if not (may_shrink or least.is_missed or drifting > 1):
            return self.pretension
        # Tighter tendons are stiffer and swing further, so each step covers only a part of what is lacking.
        taut = sizes.pretension + lacking * (_SPARE_TENSION if least.is_missed else 1)
        return max(taut, sizes.pretension * drifting / AIM, 0.0 if may_shrink else self.pretension)

    def improved(self, moored: Moored, verdict: Verdict, may_shrink: bool) -> Lines:
        """See `Lines`."""
        options = self.basis.case.mooring
        sizes = moored.sizes
        assert isinstance(sizes, Tendons)
        if verdict.demands is None:
            return self
        diameter = sizes.diameter if self.is_given else min(rope_for(moored, verdict, TENDON), THICKEST)
        # The heave period goes as one over the diameter.
        stiff_enough = math.floor(1000 * sizes.diameter * verdict.utilisation(Check.TENDON_HEAVE)) / 1000
        diameter = max(diameter, min(stiff_enough, sizes.diameter) if may_shrink else sizes.diameter)
        pretension = (
            self.pretension if options.pretension_n else self._pretension_for(sizes, verdict, may_shrink)
        )
        stiffness = self.stiffness
        if options.tendon_material == POLYESTER:
            needed = stiffness_for(verdict, TENDON, Line(POLYESTER, diameter))
            stiffness = needed if may_shrink else max(needed, stiffness)
        return TendonLines(self.basis, diameter, round(pretension, -3), stiffness, sizes)

    def stated(self, moored: Moored) -> dict[str, Any]:
        """See `Lines`."""
        sizes = moored.sizes
        assert isinstance(sizes, Tendons)
        rope = {"polyester_stiffness": self.stiffness} if self.stiffness else {}
        return {
            "tendon_diameter_mm": rounded(1000 * sizes.diameter),
            "pretension_n": sizes.pretension,
            "fairlead_radius_m": sizes.radius,
            **rope,
        }


def _described(moored: Moored, material: str, sizes: Tendons) -> Moored:
    holding = replace(
        moored.station_keeping,
        kind=f"{material} tendon",
        diameter_mm=rounded(1000 * sizes.diameter),
        breaking_load_n=Line(material, sizes.diameter).breaking_load(),
    )
    return replace(moored, station_keeping=holding)
