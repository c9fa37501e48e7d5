"""The controller in the loop. Its gains are searched once, and kept while they serve."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from floatdeck.design.basis import Basis
from floatdeck.design.control.detuning import detuned
from floatdeck.design.judge.limits import Check
from floatdeck.design.judge.verdict import Verdict
from floatdeck.design.sizing.gains import Gains, best_gains, with_gains
from floatdeck.errors import DesignError
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note
from floatdeck.physics.analysis import Analysis

_SEARCHES = 2  # after the first, for a rotor that overspeeds
_SPARE_SPEED = 0.01
_SLOW_LOOP = Gains(0.06, 0.7, 0.0)  # a start where plain detuning finds none


@dataclass(frozen=True)
class Control:
    """Without `gains`, the next round searches for them, from `start` if there is one."""

    gains: Gains | None = None
    start: Gains | None = None
    margin: float = 0.0  # the search aims so far under the limit on overspeed
    searches: int = 0
    notes: tuple[Finding, ...] = ()

    def _serves(self, basis: Basis, analysis: Analysis, deck: Deck) -> bool:
        least = min(point.pitch or 0.0 for point in analysis.closed_loop.damping(deck.rosco))
        return analysis.is_tlp or least >= basis.case.limits.pitch_damping

    def tuned(self, basis: Basis, analysis: Analysis) -> tuple[Control, Deck]:
        """The controller as it was tuned, and the deck with it."""
        case = basis.case
        options = case.controller
        if options.gains:
            if analysis.maybe(lambda: analysis.plant) is None:
                raise DesignError(
                    "the blades are not pitched by ROSCO; leave the key out", key="controller.gains"
                )
            stated = Gains(*options.gains.model_dump().values())
            return Control(stated), with_gains(analysis, stated)
        if self.gains and self._serves(basis, analysis, deck := with_gains(analysis, self.gains)):
            return self, deck
        site = basis.job.metocean
        free = site and options.tuning == "site" and not options.frequency_rad_s and not options.damping_ratio
        try:
            deck, notes = detuned(analysis, case)
        except DesignError:  # floating feedback may yet damp the platform
            if not (free and (gains := self._searched(basis, analysis, _SLOW_LOOP))):
                raise
            return replace(self, gains=gains, notes=(_told(gains),)), with_gains(analysis, gains)
        plain = analysis.of(deck)
        start = plain.maybe(lambda: plain.tuning) if free else None
        if not (start and (gains := self._searched(basis, analysis, Gains(*start, 0.0)))):
            return replace(self, gains=None, notes=tuple(notes)), deck
        kept = [found for found in notes if found.code != "surge-damping-limited"]
        return replace(self, gains=gains, notes=(*kept, _told(gains))), with_gains(analysis, gains)

    def _searched(self, basis: Basis, analysis: Analysis, around: Gains) -> Gains | None:
        limits = basis.case.limits
        assert basis.job.metocean is not None
        # No gains give a TLP's surge much damping, so the loop need only take none away.
        damping = 0.0 if analysis.is_tlp else limits.pitch_damping
        overspeed = limits.overspeed - self.margin
        last = self.gains or self.start
        margins = basis.case.safety.margins(analysis.is_tlp, is_taut=False)
        return best_gains(
            analysis, basis.job.metocean, around, damping, overspeed, margins, last, self.searches > 0
        )

    def improved(self, basis: Basis, verdict: Verdict) -> Control:
        """If the rotor overspeeds, the next search starts from these gains, and aims lower."""
        excess = max((one.value - one.limit for one in verdict.of(Check.OVERSPEED)), default=0.0)
        if excess <= 0 or not self.gains or self.searches >= _SEARCHES or basis.case.controller.gains:
            return self
        return Control(None, self.gains, self.margin + excess + _SPARE_SPEED, self.searches + 1)

    def stated(self) -> dict[str, Any]:
        """The keys under `controller` that give this tuning again."""
        names = ("frequency_rad_s", "damping_ratio", "feedback", "rise")
        return {"gains": dict(zip(names, self.gains, strict=True))} if self.gains else {}


def _told(gains: Gains) -> Finding:
    feedback = f"{gains.feedback:.0%} of the usual" if gains.feedback else "no"
    message = (
        f"The pitch loop has {gains.frequency:g} rad/s at rated wind and a damping ratio of {gains.damping:g}, with"
        f" {feedback} floating feedback. That gave the least motion, overspeed and fatigue in the site's turbulence;"
        " `controller.tuning: detune` gives plain detuning."
    )
    return note("controller-tuned", message)
