"""What OpenFAST or ROSCO would refuse as they read a deck. An edit may add nothing to this."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.checks import rosco_settings
from floatdeck.checks.ranges import range_findings
from floatdeck.errors import InputError
from floatdeck.formats.modules.channels import channel_findings
from floatdeck.formats.rosco.required import unmet
from floatdeck.formats.syntax.layout import VERSIONS, layout
from floatdeck.formats.syntax.limits import breaches
from floatdeck.formats.versions import nearest_writable
from floatdeck.jobs.inputs.files import lacking
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding
from floatdeck.model.remembered import remembered
from floatdeck.model.validate import validate

_module_channels = remembered(channel_findings, kept=24)


def unknown_channels(deck: Deck) -> list[Finding]:
    version = deck.provenance.version
    return [found for inputs in deck.modules().values() for found in _module_channels(inputs, version)]


def _of_later_versions(deck: Deck) -> Iterator[Finding]:
    """An input that the deck's own version lacks, or spells otherwise, is held to the newest version's range."""
    version, modules = nearest_writable(deck.provenance.version), deck.modules()
    for inputs in modules.values() if version != VERSIONS[-1] else ():
        later = [
            key for key, field in layout(inputs.kind).items() if version not in field.labels and key in inputs
        ]
        yield from breaches(inputs, VERSIONS[-1], modules, later)


def _broken_references(deck: Deck) -> Iterator[InputError]:
    yield from lacking(deck)
    yield from validate(deck)
    if deck.floater.hydro and not deck.site.sea:
        yield InputError("HydroDyn needs a sea state; set CompHydro to 0 too", key="CompSeaSt")
    if deck.rosco:
        yield from (fault for _, fault in unmet(deck.rosco))


@remembered
def refusals(deck: Deck) -> tuple[tuple[InputError, ...], tuple[Finding, ...]]:
    """What cannot be read at all, and then what is out of range."""
    broken = tuple(_broken_references(deck))
    try:
        return broken, (
            *range_findings(deck),
            *_of_later_versions(deck),
            *rosco_settings.refused(deck),
            *unknown_channels(deck),
        )
    except (InputError, LookupError):
        if not broken:
            raise
        return broken, ()


def new_refusals(old: Deck, new: Deck) -> list[InputError]:
    """Without the source's file and line, where the old value still stands."""
    (broken_before, found_before), (broken, found) = refusals(old), refusals(new)
    known = {(fault.key, fault.message) for fault in broken_before}
    if faults := [
        InputError(one.message, key=one.key) for one in broken if (one.key, one.message) not in known
    ]:
        return faults
    said = {one.message for one in found_before}
    # The ranges of releases before 3.5 are not known, and give warnings. A new value is held to those of 3.5.
    fresh = (one for one in found if one.message not in said)
    stopping = (one for one in fresh if one.severity == "error" or one.code != "unknown-channel")
    return [InputError(one.message.rstrip(".")) for one in stopping]
