"""The loads on a deck at the site that a user names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from floatdeck.checks.loads.result import Loads
from floatdeck.checks.loads.site_loads import own_loads, site_loads
from floatdeck.jobs.load_site import SiteLike, load_site, own_condition
from floatdeck.model.deck import Deck
from floatdeck.physics.analysis import Analysis
from floatdeck.similarity.remark import require_full_size


def loads_of(
    deck: Deck, site: SiteLike | None, progress: Callable[[float, float], None] | None = None
) -> Loads:
    """Without a site, the deck's own sea and wind."""
    require_full_size(deck, "a prediction of loads")
    if site is not None:
        return site_loads(Analysis(deck), load_site(site), progress)
    own, said = own_condition(deck)
    loads = own_loads(Analysis(deck), own)
    return replace(loads, findings=(*loads.findings, said))
