"""Many decks that differ in wind, sea and start alone, with all their other files in one folder beside them."""

from __future__ import annotations

from typing import Any

from floatdeck.formats.write import Rendered, Writer
from floatdeck.model.deck import Deck
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.values import Airfoil, Attachment

COMMON = "common"
_FROM_A_DECK = f"../{COMMON}/"  # this also leads from one common file to another
_OWN = ("main", "ElastoDyn", "InflowWind", "SeaState")
_OWN_WITH_WATER = (
    "MoorDyn",
    "WaterKin",
    "WaveElevation",
    "Bathymetry",
)  # MoorDyn finds these beside its file


class SharedFiles:
    """`files` are those of the common folder, for all decks rendered so far."""

    def __init__(self, version: str) -> None:
        self.version, self.files = version, dict[str, bytes]()
        self.names: dict[
            int, tuple[Any, str]
        ] = {}  # of large values by identity, so that each is rendered once

    def render(self, deck: Deck) -> Rendered:
        """The files of the deck's own folder."""
        return _SharingWriter(deck, self).run()


class _SharingWriter(Writer):
    def __init__(self, deck: Deck, shared: SharedFiles) -> None:
        super().__init__(deck, shared.version)
        self._shared, self._common = shared, Writer(deck, shared.version)
        self._common.result.files = shared.files
        self._own = [*_OWN, *(["HydroDyn"] if shared.version == "3.5" else [])]
        if deck.mooring and isinstance(deck.mooring.get("WaterKin"), Attachment):
            self._own += _OWN_WITH_WATER

    def place(self, stem: str, files: dict[str, bytes], folder: str = "") -> str:
        if not folder and stem in self._own:
            return super().place(stem, files)
        return _FROM_A_DECK + self._common.place(stem, files, folder)

    def place_for_working_directory(self, file: Attachment, folder: str = "") -> str:
        """A copy in the deck's own folder lets OpenFAST start there, as well as in the folder above."""
        name = f"{COMMON}/{self._common.place_one(file.name, file.content, folder)}"
        self.result.files[name] = file.content
        for part in file.parts:
            self.result.files[f"{COMMON}/{folder}{part.name}"] = part.content
        return name

    def name(self, key: str, value: Any) -> str:
        if not isinstance(value, PotentialFlow | Airfoil):
            return super().name(key, value)
        if id(value) not in self._shared.names:
            self._shared.names[id(value)] = (value, super().name(key, value))
        return self._shared.names[id(value)][1]
