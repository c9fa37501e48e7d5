"""The mooring's seabed, at the same depth in every version."""

from __future__ import annotations

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.mooring.seabed import seabed_depth, with_seabed_stated


def with_same_seabed(deck: Deck, version: float) -> tuple[Deck, list[Finding]]:
    own, target = (seabed_depth(deck, one) for one in (deck.provenance.version, str(version)))
    if deck.mooring is None or own == target or "WtrDpth" in deck.mooring:
        return deck, []
    origin = deck.site.environment.origin("MSL2SWL")
    change = (
        f"Only before 4.0 does OpenFAST add MSL2SWL to the depth of the mooring's seabed, so that depth would go"
        f" from {own:g} to {target:g} m."
    )
    if deck.mooring.kind != "MoorDyn":
        message = f"{change} MAP++ has no depth of its own; move the anchors to z = {-target:g}."
        return deck, [warning("untranslatable-input", message, origin)]
    message = f"{change} MoorDyn's option WtrDpth keeps it at {own:g} m."
    return with_seabed_stated(deck), [note("translated-input", message, origin)]
