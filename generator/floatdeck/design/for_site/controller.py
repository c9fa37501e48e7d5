"""The controller through the rounds of a design for a site."""

from __future__ import annotations

from floatdeck.design.control.detuning import detuned
from floatdeck.design.for_site.gains import Gains, best_gains, with_gains
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis


class Controller:
    """Chooses gains once, and keeps them while they damp the floater that later rounds give."""

    def __init__(self, case: Case, site: Metocean) -> None:
        self.case, self.site = case, site
        self.gains: Gains | None = None
        self._start: Gains | None = None
        self._overspeed = self.case.limits.overspeed
        options = self.case.controller
        self._free = options.tuning == "site" and not options.frequency_rad_s and not options.damping_ratio

    def searches_again(self, overspeed: float) -> bool:
        """Once, if the whole site overspeeds the rotor: the next search starts from these gains, and aims lower."""
        excess = overspeed - self.case.limits.overspeed
        if excess <= 0 or not self.gains or self._start:
            return False
        self._start, self.gains, self._overspeed = self.gains, None, self._overspeed - excess - 0.01
        return True

    def forget(self) -> None:
        """The hull has changed so much that the gains are to be chosen anew."""
        self.gains = None

    def tuned(self, analysis: Analysis) -> tuple[Deck, list[Finding]]:
        if self.gains:
            deck = with_gains(analysis, self.gains)
            least = min(point.pitch or 0.0 for point in analysis.closed_loop.damping(deck.rosco))
            if analysis.is_tlp or least >= self.case.limits.pitch_damping:
                return deck, self._notes
        deck, notes = detuned(analysis, self.case)
        plain = analysis.of(deck)
        if self._free and (start := plain.maybe(lambda: plain.tuning)):
            # No gains give a TLP's surge much damping, so the loop need only take none away.
            wanted = 0.0 if analysis.is_tlp else self.case.limits.pitch_damping
            self.gains = best_gains(
                analysis, self.site, Gains(*start, 0.0), wanted, self._overspeed, self._start
            )
            self._free = self.gains is not None
        if not self.gains:
            return deck, notes
        frequency, damping, feedback, _ = self.gains
        message = (
            f"The pitch loop has {frequency:g} rad/s at rated wind and a damping ratio of {damping:g}, with"
            f" {f'{feedback:.0%} of the usual' if feedback else 'no'} floating feedback. That gave the least motion,"
            " overspeed and fatigue in the site's turbulence; `controller.tuning: detune` gives plain detuning."
        )
        notes = [found for found in notes if found.code != "surge-damping-limited"]
        self._notes: list[Finding] = [*notes, note("controller-tuned", message)]
        return with_gains(analysis, self.gains), self._notes
