"""How a `Deck` reaches its inputs by name. That needs the layers above the model, so `api` provides it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol


@dataclass(frozen=True, eq=False)
class Input:
    """One input of a deck, as `Deck.describe` gives it.

    Attributes:
        key: The full name, such as "ElastoDyn.PtfmMass".
        value: What `deck[key]` gives.
        unit: OpenFAST's unit; empty if the input has none.
        meaning: What the input is, in a few words.

    Example:
        >>> found = floatdeck.read("iti-barge").describe("PtfmMass")
        >>> found.key, found.unit
        ('ElastoDyn.PtfmMass', 'kg')
    """

    key: str
    value: Any
    unit: str
    meaning: str


class InputAccess(Protocol):
    """The first argument of each is the deck."""

    def keys(self, deck: Any, pattern: str, /) -> list[str]: ...

    def completions(self, deck: Any, /) -> list[str]: ...

    def describe(self, deck: Any, key: str, /) -> Input: ...

    def with_inputs(self, deck: Any, changes: Mapping[str, Any], /) -> Any: ...

    def as_html(self, deck: Any, /) -> str: ...


_providers: list[Callable[[], InputAccess]] = []


def provide(provider: Callable[[], InputAccess]) -> None:
    _providers.append(provider)


def access() -> InputAccess:
    return _providers[-1]()
