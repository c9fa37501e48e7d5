"""One file that an input names, read for a deck that is already in memory."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.modules import airfoils_and_wind, carried, moordyn_files, wamit
from floatdeck.formats.read import DeckReader, read_mooring
from floatdeck.formats.rosco import discon
from floatdeck.formats.versions import nearest_writable
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Origin
from floatdeck.model.values import Inputs

_KINDS = {
    ("ElastoDyn", "TwrFile"): "ElastoDynTower",
    ("ElastoDyn", "BldFile"): "ElastoDynBlade",
    ("AeroDyn", "ADBlFile"): "AeroDynBlade",
    ("BeamDyn", "BldFile"): "BeamDynBlade",
}


class NamedFiles:
    """Reads the files that `owner` names, from the working directory."""

    def __init__(self, deck: Deck, owner: Inputs) -> None:
        self.deck, self.owner = deck, owner
        self._reader = DeckReader(Path("main.fst"), "whole", None)
        self._reader.files.clear()

    @property
    def paths(self) -> frozenset[str]:
        return frozenset(str(path.resolve()) for path in self._reader.files)

    def with_mooring_files(self) -> Inputs:
        """MoorDyn's inputs with each file in the place of its name."""
        version = float(nearest_writable(self.deck.provenance.version))
        return moordyn_files.with_files(self.owner, Path(), version, self._reader.files)

    def read(self, key: str, name: str) -> Any:
        if key == "PotFile":
            root = Path(name).expanduser()
            solution, paths = wamit.read(root.parent, root.name, set(), Origin())
            self._reader.files.update(paths)
            return solution
        path = Path(name + self._ending(key, name)).expanduser()
        if not path.is_file():
            raise InputError(f"there is no file {path}; check the name, which is from the working directory")
        self._reader.files.add(path)
        content = self._content(key, path)
        raise_all(self._reader.faults)
        return content

    def _ending(self, key: str, name: str) -> str:
        if key == "FileNameRoot" and self.owner["WindType"] == 4 and not name.endswith(".wnd"):
            return ".wnd"
        return ".Elev" if key == "WvKinFile" and Path(f"{name}.Elev").is_file() else ""

    def _content(self, key: str, path: Path) -> Any:
        reader, owner = self._reader, self.owner
        if kind := _KINDS.get((owner.kind, key.partition("(")[0])):
            return reader.inputs(kind)(path)
        if owner.kind == "InflowWind":
            kinds = [kind for kind, keys in carried.WIND_KEYS.items() if key in keys]
            kind_of_field = owner["WindType"] if owner["WindType"] in kinds else kinds[0]
            return carried.read_wind(path, kind_of_field, reader.files)[0]
        match key:
            case "InflowFile":
                return reader.wind(path)
            case "MooringFile":
                return read_mooring(path)
            case "DLL_InFile":
                return reader.settings(path)
            case "PerfFileName":
                return discon.read_performance(path)
            case "AFNames":
                return airfoils_and_wind.read_airfoil(path, reader.files, owner["CompAA"])
            case "FoilNm":
                return airfoils_and_wind.read_legacy_airfoil(path)
            case "BStCfiles" | "NStCfiles" | "TStCfiles" | "SStCfiles":
                return reader.damper(path, 3 if key == "BStCfiles" else 1)
        return carried.read(key, path, reader.files)[0]
