"""A whole deck from its main file: follows the file names of the modules that are switched on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats import versions
from floatdeck.formats.file_faults import faults_of_files, faults_of_moordyn
from floatdeck.formats.modules import (
    airfoils_and_wind,
    carried,
    map_feamooring,
    moordyn,
    moordyn_files,
    translate,
    wamit,
)
from floatdeck.formats.modules.channels import channel_findings
from floatdeck.formats.rosco import discon
from floatdeck.formats.rosco.older_releases import servo_to_match
from floatdeck.formats.syntax import aerodyn14, by_position, text
from floatdeck.formats.syntax.by_label import UNTRANSLATABLE, ParsedFile
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import (
    PLATFORM_KEYS,
    Controller,
    Deck,
    Floater,
    Provenance,
    Site,
    Turbine,
    calls_library,
)
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.validate import validate
from floatdeck.model.values import DEFAULT, UNUSED, Attachment, Inputs, Missing, WindField

T = TypeVar("T")
Part = Literal["whole", "floater", "turbine"]  # what of a deck is needed
_MODULE_FILES = (
    "EDFile",
    "BDBldFile(1)",
    "BDBldFile(2)",
    "BDBldFile(3)",
    "InflowFile",
    "AeroFile",
    "ServoFile",
)
_SEA_FILES = ("SeaStFile", "HydroFile", "MooringFile")
_CARRIED = {"SubFile": "CompSub", "IceFile": "CompIce", "SoilFile": "CompSoil"}
_PLACEHOLDERS = ("", "unused", "none")


def main_file(path: Path) -> Path:
    """The .fst that `path` means."""
    if path.is_dir():
        found = sorted(entry for entry in path.iterdir() if entry.suffix.lower() == ".fst")
        if len(found) != 1:
            names = ", ".join(entry.name for entry in found)
            raise InputError(
                f"the folder holds {len(found)} .fst files; name one" + (f" of {names}" if found else ""),
                str(path),
            )
        return found[0]
    if not path.exists():
        raise InputError("there is no such file or folder; name a .fst file or a folder with one", str(path))
    return path


class DeckReader:
    def __init__(self, path: Path, part: Part, mooring_file: Path | None) -> None:
        self.path, self.mooring_file = path, mooring_file
        self.floater_only, self.turbine_only = part == "floater", part == "turbine"
        self.files: set[Path] = {path}
        self.parsed: list[ParsedFile] = []
        self.cache: dict[tuple[str, Path], Any] = {}
        self.faults: list[FloatdeckError] = []
        self.notes: list[Finding] = []
        self.moordyn: tuple[Inputs, list[text.Line]] | None = None

    def parse(self, kind: str, path: Path) -> ParsedFile:
        if (kind, path) not in self.cache:
            lines = text.read_lines(path)
            self.files.update(Path(name) for name in {line.origin.file for line in lines})
            further = carried.further_force_files(lines) if kind == "StC" else {}
            lines = [line for line in lines if line not in further] if further else lines
            self.cache[kind, path] = replace(by_position.parse(kind, path, lines), lines=tuple(lines))
            self.parsed.append(self.cache[kind, path])
        parsed: ParsedFile = self.cache[kind, path]
        return parsed

    def inputs(self, kind: str) -> Callable[[Path], Inputs]:
        return lambda path: self.parse(kind, path).inputs

    def follow(
        self, owner: Inputs, key: str, load: Callable[[Path], T], name: str | None = None, needed: bool = True
    ) -> T | Missing:
        """What the file that `key` names holds. A fault is kept for later, so that all are reported at once."""
        if name is None and key not in owner:
            raise owner.fault(key, "this input is missing; add it")
        name = owner[key] if name is None else name
        try:
            folder = Path(owner.origin(key).file).parent
            # Included lines, and ROSCO before 2.4, name files from the main file's folder.
            path = text.locate(Path(owner.file).parent, name) or text.locate(folder, name)
            path = path or (text.locate(self.path.parent, name) if owner.kind == "ROSCO" else None)
            if path is None:
                raise owner.fault(key, f'"{name}" does not exist; correct the name or add the file')
            self.files.add(path)
            return load(path)
        except InputError as fault:
            if needed or (fault.key != key and not self.floater_only):
                self.faults.append(fault)
            return Missing(text.base_name(name), fault)

    def carry(self, owner: Inputs, key: str, name: str | None = None) -> Attachment | Missing:
        def load(path: Path) -> Attachment:
            file, notes = carried.read(key, path, self.files)
            self.notes += notes
            return replace(file, origin=owner.origin(key))

        return self.follow(owner, key, load, name, needed=not self.floater_only)

    def link(self, inputs: Inputs, **found: Any) -> Inputs:
        """`inputs` with each file that was followed in the place of its name. The other names are not kept."""
        paths = [key for key, field in layout(inputs.kind).items() if field.type == "path" and key in inputs]
        unused = [key for key in paths if key not in found]
        named = [key for key in unused if inputs[key].lower() not in _PLACEHOLDERS]
        message = (
            f'The deck does not use the files named by {", ".join(named)}; they are written as "unused".'
        )
        notes = [note("dropped-input", message, inputs.origin(named[0]))] if named else []
        return inputs.updated(dict.fromkeys(unused, UNUSED), **found).noting(*notes)

    def blades(
        self, owner: Inputs, stem: str, count: int, load: Callable[[Path], Any], needed: bool = True
    ) -> dict[str, Any]:
        keys = [f"{stem}({n})" for n in range(1, min(count, 3) + 1)]
        return {key: self.follow(owner, key, load, needed=needed) for key in keys}

    def structure(self, path: Path, beam_blades: bool) -> Inputs:
        inputs = translate.read_structure(self.parse("ElastoDyn", path))
        found = self.blades(
            inputs, "BldFile", 0 if beam_blades else inputs["NumBl"], self.inputs("ElastoDynBlade")
        )
        found["TwrFile"] = self.follow(inputs, "TwrFile", self.inputs("ElastoDynTower"))
        if inputs["Furling"]:
            found["FurlFile"] = self.carry(inputs, "FurlFile")
        return self.link(inputs, **found)

    def beam_blade(self, path: Path) -> Inputs:
        inputs = self.parse("BeamDyn", path).inputs
        return self.link(inputs, BldFile=self.follow(inputs, "BldFile", self.inputs("BeamDynBlade")))

    def aero(self, path: Path, blade_count: int) -> Inputs:
        inputs, needed = translate.read_aero(self.parse("AeroDyn", path).inputs), not self.floater_only
        found = self.blades(inputs, "ADBlFile", blade_count, self.inputs("AeroDynBlade"), needed)
        found["AFNames"] = tuple(
            self.follow(
                inputs,
                "AFNames",
                lambda p: airfoils_and_wind.read_airfoil(p, self.files, inputs["CompAA"]),
                name,
                needed,
            )
            for name in inputs["AFNames"]
        )
        switches = {
            "AA_InputFile": inputs["CompAA"],
            "OLAFInputFileName": inputs["Wake_Mod"] == 3,
            "TFinFile": inputs["TFinAero"],
        }
        return self.link(
            inputs, **found, **{key: self.carry(inputs, key) for key, on in switches.items() if on}
        )

    def legacy_aero(self, path: Path) -> Inputs:
        inputs, load = self.parse("AeroDyn14", path).inputs, airfoils_and_wind.read_legacy_airfoil
        foils = (
            self.follow(inputs, "FoilNm", load, name, not self.floater_only) for name in inputs["FoilNm"]
        )
        tower = {"TwrFile": self.carry(inputs, "TwrFile")} if aerodyn14.reads_tower_file(inputs) else {}
        return self.link(inputs, FoilNm=tuple(foils), **tower)

    def wind(self, path: Path) -> Inputs:
        inputs = self.parse("InflowWind", path).inputs
        kind = inputs["WindType"]
        if kind == 6:
            message = "floatdeck does not support wind from a user's routine; choose another WindType."
            inputs = inputs.noting(warning(UNTRANSLATABLE, message, inputs.origin("WindType")))

        def load(file: Path) -> WindField:
            field, notes = carried.read_wind(file, kind, self.files)
            self.notes += notes
            return field

        names = {key: inputs[key] + (".wnd" if kind == 4 else "") for key in carried.WIND_KEYS.get(kind, ())}
        return self.link(
            inputs, **{key: self.follow(inputs, key, load, name, needed=False) for key, name in names.items()}
        )

    def damper(self, path: Path, blade_count: int = 1) -> Inputs:
        parsed, key = self.parse("StC", path), "PrescribedForcesFile"
        inputs = translate.read_damper(parsed)
        if inputs["StC_DOF_MODE"] != 6:
            return self.link(inputs)
        # Only 5.0 reads a file for each blade, and only it has this mode by that number.
        further = (
            carried.further_force_files(text.read_lines(path)) if parsed.inputs["StC_DOF_MODE"] == 6 else {}
        )
        names = list(further.values())[: blade_count - 1]
        first, others = self.carry(inputs, key), [self.carry(inputs, key, name) for name in names]
        if isinstance(first, Attachment) and any(other != first for other in others):
            first = replace(first, parts=tuple(one for one in others if isinstance(one, Attachment)))
        return self.link(inputs, **{key: first})

    def settings(self, path: Path) -> Inputs | Attachment:
        if not discon.is_rosco(content := text.read_text(path)):
            file, notes = carried.foreign_settings(path, self.path.parent, self.files)
            self.notes += notes
            return file
        inputs = discon.parse(content, path)
        found: dict[str, Any] = {key: UNUSED for key in ("OL_Filename", "PerfFileName") if key in inputs}
        if "PerfFileName" in inputs:
            faults = list(self.faults)
            table = self.follow(inputs, "PerfFileName", discon.read_performance, needed=False)
            if inputs.get("WE_Mode") or not isinstance(table, Missing):
                found["PerfFileName"] = table
            else:  # ROSCO opens it only for its estimate of the wind
                self.faults = faults
        if inputs.get("OL_Mode") and "OL_Filename" in inputs:
            found["OL_Filename"] = self.carry(inputs, "OL_Filename")
        return carried.with_called_library(inputs.updated(found), self.path.parent, self.files)

    def controller(self, path: Path) -> Controller:
        inputs = self.parse("ServoDyn", path).inputs
        found: dict[str, Any] = {}
        library = ""
        for key in ("BStCfiles", "NStCfiles", "TStCfiles", "SStCfiles"):
            names = () if self.turbine_only and key == "SStCfiles" else inputs[key]
            load = partial(self.damper, blade_count=3 if key == "BStCfiles" else 1)
            found[key] = tuple(self.follow(inputs, key, load, name) for name in names)
        if calls_library(inputs.updated(found)):
            found["DLL_InFile"] = self.follow(inputs, "DLL_InFile", self.settings, needed=False)
            file = text.locate(path.parent, inputs["DLL_FileName"])
            library = str(file.absolute()) if file else inputs["DLL_FileName"]
        return Controller(servo_to_match(self.link(inputs.without("DLL_FileName"), **found)), library)

    def hydro(self, path: Path) -> tuple[Inputs, frozenset[str]]:
        parsed = self.parse("HydroDyn", path)
        inputs = translate.read_hydro(parsed)
        needed = set(wamit.files_needed(inputs))
        solutions = {}
        for root in dict.fromkeys(inputs["PotFile"] if inputs["PotMod"] == 1 else ()):
            solutions[root], files = wamit.read(path.parent, root, needed, inputs.origin("PotFile"))
            self.files.update(files)
        return (
            inputs.updated(PotFile=tuple(solutions.get(root, UNUSED) for root in inputs["PotFile"])),
            parsed.present,
        )

    def mooring(self, path: Path, solver: int, water_density: float) -> Inputs:
        if solver == 1:
            return map_feamooring.read_map(path)
        if solver == 2:
            return map_feamooring.read_feamooring(path, water_density)
        version = float(versions.nearest_writable(versions.judge(self.parsed)[0]))
        inputs, old = moordyn.read(path, self.files, version, self.path.parent)
        if old:
            self.parsed.append(ParsedFile(inputs, frozenset(), ()))
        else:
            self.moordyn = inputs, text.read_lines(path)
            self.notes += moordyn_files.cut_names(*self.moordyn)
        return inputs

    def sea_side(self, main: ParsedFile, environment: Inputs) -> tuple[Inputs, Inputs | None, Inputs | None]:
        fst = main.inputs
        found = self.follow(fst, "HydroFile", self.hydro) if fst["CompHydro"] else None
        hydro, present = found if isinstance(found, tuple) else (None, frozenset[str]())
        sea = self.follow(fst, "SeaStFile", self.inputs("SeaState")) if fst.get("CompSeaSt") else None
        if hydro and "WaveMod" in hydro:
            hydro, own = translate.split_sea(hydro)
            sea = sea or own
        elif hydro:  # builds between 3.5 and 4.0 repeat the water's inputs here
            hydro = hydro.without(*(key for key in translate.WATER_KEYS if hydro.get(key) == DEFAULT))
        if not isinstance(sea, Inputs):
            if hydro and sea is None:
                raise fst.fault(
                    "CompSeaSt", "HydroDyn needs a sea state; switch SeaState on and name its file"
                )
            return environment, hydro, None
        sea = self.link(sea, **({"WvKinFile": self.wave_files(sea)} if sea["WaveMod"] in (5, 6, 7) else {}))
        environment, sea = translate.settle_environment(environment, sea, translate.WATER_KEYS, main.present)
        site = Site(environment)
        if hydro and "NBody" not in present:
            hydro = translate.modernise_hydro(hydro, site.water_density, site.gravity)
        return environment, hydro, translate.with_grid(sea, hydro, site.depth)

    def wave_files(self, sea: Inputs) -> Attachment | Missing:
        """A series of elevations, which is named without its ending, or a list of components."""
        if sea["WaveMod"] != 6:
            name = sea["WvKinFile"]
            is_root = sea["WaveMod"] == 5 and text.locate(Path(sea.file).parent, name + ".Elev")
            return self.carry(sea, "WvKinFile", name + ".Elev" if is_root else name)
        raise sea.fault(
            "WaveMod", "floatdeck does not support full wave kinematics from files; choose another model"
        )

    def date_the_substructure(self, fst: Inputs) -> None:
        """A turbine's own files do not tell 4.0 from 4.1, so the others are looked at, whatever state they are in."""
        faults = list(self.faults)
        for switch, key, kind in (
            ("CompHydro", "HydroFile", "HydroDyn"),
            ("CompSeaSt", "SeaStFile", "SeaState"),
        ):
            if fst.get(switch):
                self.follow(fst, key, self.inputs(kind))
        self.faults = faults

    def substructure(
        self, main: ParsedFile, environment: Inputs
    ) -> tuple[Inputs, Inputs | None, Inputs | None, Inputs | None]:
        """The environment as the sea settles it, then the hydrodynamics, the sea and the mooring."""
        if self.turbine_only:
            self.date_the_substructure(main.inputs)
            return environment, None, None, None
        try:
            environment, hydro, sea = self.sea_side(main, environment)
        except InputError as fault:
            raise_all([*self.faults, fault])
        return environment, hydro, sea, self.station_keeping(main.inputs, Site(environment).water_density)

    def run(self) -> Deck:
        versions.refuse_too_old(self.path)
        main = self.parse("OpenFAST", self.path)
        fst = main.inputs
        for key, allowed in (
            ("CompElast", (1, 2)),
            ("NRotors", (1,)),
            ("MHK", (0,)),
            ("CompAero", (0, 1, 2)),
        ):
            if fst[key] not in allowed:
                raise fst.fault(
                    key,
                    f"floatdeck reads decks where this is {' or '.join(map(str, allowed))}, not {fst[key]}",
                )
        simulation, environment = fst.split(translate.ENVIRONMENT_KEYS, "OpenFAST")
        turbine_needed = not self.floater_only

        structure = self.follow(fst, "EDFile", lambda path: self.structure(path, fst["CompElast"] == 2))
        blade_count = structure["NumBl"] if isinstance(structure, Inputs) else 3
        beams = self.blades(fst, "BDBldFile", blade_count if fst["CompElast"] == 2 else 0, self.beam_blade)
        wind = (
            self.follow(fst, "InflowFile", self.wind) if fst["CompInflow"] == 1 and turbine_needed else None
        )
        aero: Inputs | Missing | None = None
        if fst["CompAero"] == 1 and "CompSeaSt" in fst:
            raise fst.fault("CompAero", "floatdeck does not read AeroDisk rotors; use AeroDyn (2)")
        if fst["CompAero"]:
            load = self.legacy_aero if fst["CompAero"] == 1 else lambda path: self.aero(path, blade_count)
            aero = self.follow(fst, "AeroFile", load, needed=turbine_needed)
        controller = (
            self.follow(fst, "ServoFile", self.controller, needed=turbine_needed)
            if fst["CompServo"]
            else None
        )
        if isinstance(controller, Missing) and self.floater_only:
            message = (
                "ServoDyn's file cannot be read, so any damper masses are not counted:"
                f" {controller.fault.message}."
            )
            self.notes.append(warning("missing-file", message, fst.origin("ServoFile")))
        if isinstance(structure, Inputs):
            environment, structure = translate.settle_environment(
                environment, structure, ("Gravity",), main.present
            )
        if isinstance(aero, Inputs):
            environment, settled = translate.settle_environment(
                environment, aero, translate.AIR_KEYS, main.present
            )
            aero = settled if aero.kind == "AeroDyn" else aero
        environment, hydro, sea, mooring = self.substructure(main, environment)
        others = {
            key: self.carry(fst, key)
            for key, switch in _CARRIED.items()
            if fst[switch] and not self.turbine_only
        }
        raise_all(self.faults)
        assert isinstance(structure, Inputs)

        switches = ("CompSeaSt", "CompHydro", "CompMooring", "CompAero", "CompServo", "CompElast")
        simulation = self.link(simulation.without(*_MODULE_FILES, *_SEA_FILES, *switches), **others)
        structure, platform = structure.without("Gravity").split(PLATFORM_KEYS, "Platform")
        dampers: tuple[Inputs, ...] = ()
        if isinstance(controller, Controller):
            dampers = controller.servo["SStCfiles"]
            controller = replace(controller, servo=controller.servo.without("SStCfiles"))
        version, findings = versions.judge(self.parsed)
        findings += faults_of_moordyn(*self.moordyn, version) if self.moordyn else []
        deck = Deck(
            simulation,
            Turbine(structure, aero if isinstance(aero, Inputs) else None, tuple(beams.values())),
            Floater(platform, hydro, dampers),
            mooring,
            controller if isinstance(controller, Controller) else None,
            Site(environment, wind if isinstance(wind, Inputs) else None, sea),
            Provenance(
                str(self.path),
                version,
                frozenset(str(f.resolve()) for f in self.files),
                (*findings, *faults_of_files(self.parsed, version), *self.notes),
            ),
        )
        raise_all(validate(deck))
        lacked = [found for inputs in deck.modules().values() for found in channel_findings(inputs, version)]
        return replace(deck, provenance=replace(deck.provenance, notes=(*deck.provenance.notes, *lacked)))

    def station_keeping(self, fst: Inputs, water_density: float) -> Inputs | None:
        if self.mooring_file:
            self.files.add(self.mooring_file)
            return read_mooring(self.mooring_file)
        if fst["CompMooring"] not in (0, 1, 2, 3):
            message = (
                "floatdeck cannot read an OrcaFlex model; give a MoorDyn or MAP++ file as"
                " mooring.source_file in a case"
            )
            self.faults.append(fst.fault("CompMooring", message))
        elif fst["CompMooring"]:
            found = self.follow(
                fst, "MooringFile", lambda path: self.mooring(path, fst["CompMooring"], water_density)
            )
            return found if isinstance(found, Inputs) else None
        return None


def read_mooring(path: Path) -> Inputs:
    """A MoorDyn or a MAP++ file, whichever it is. Only MoorDyn divides its lines into segments."""
    _, found = moordyn.sections(text.read_lines(path))
    headings = " ".join(line.text for line in found.get("Lines", [])[1:4]).lower()
    return moordyn.read(path, set())[0] if "numsegs" in headings else map_feamooring.read_map(path)


def read_deck(path: Path, *, part: Part = "whole", mooring_file: Path | None = None) -> Deck:
    """The deck, or as much of it as `part` needs.

    For the floater, wind is not read, and a fault in the rotor's or controller's files is no error. For the
    turbine, all that lies below the tower is left out.
    """
    return DeckReader(main_file(path), part, mooring_file).run()
