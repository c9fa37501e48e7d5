"""A deck's equilibria with the mean drag of its current on the members."""

from __future__ import annotations

from functools import cached_property

from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Rest, System
from floatdeck.physics.hydro.current import current_load, has_current


class _Dragged(System):
    @cached_property
    def drag(self) -> Array:
        return current_load(self.hull.strips, self.deck.site.sea)

    def balance(self, wind: Array | None, near: Rest | None, water: Array | None = None) -> Array:
        return super().balance(wind, near, self.drag if water is None else self.drag + water)


class _InCurrent(Analysis):
    @cached_property
    def system(self) -> System:
        return _Dragged(self.deck, self.masses, self.hull)


def in_current(analysis: Analysis) -> Analysis:
    """The same analysis, but with rests that count the current. Without one, it is `analysis` itself."""
    if not has_current(analysis.deck.site.sea):
        return analysis
    return _InCurrent(analysis.deck, *analysis.stated)
