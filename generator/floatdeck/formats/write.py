"""A deck as files, by name. Names are fixed, so that any two decks line up under `diff -r`."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats import versions, write_carried
from floatdeck.formats.behaviour.target import in_terms_of
from floatdeck.formats.module_switches import module_switches
from floatdeck.formats.modules import map_feamooring, moordyn_releases, translate, wamit
from floatdeck.formats.modules.airfoils_and_wind import safe_name
from floatdeck.formats.modules.channels import with_known_channels
from floatdeck.formats.modules.round_members import with_round_members
from floatdeck.formats.rosco import discon
from floatdeck.formats.rosco.library import INSTALL_ROSCO
from floatdeck.formats.syntax.by_label import UNTRANSLATABLE
from floatdeck.formats.syntax.render import sheet
from floatdeck.model.deck import Controller, Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import UNUSED, Attachment, Inputs, Missing

MAIN_FILE = "main.fst"
_NAMES = {"OpenFAST": MAIN_FILE, "ROSCO": "DISCON.IN"}


@dataclass
class Rendered:
    """The bytes of each file, by its path within the deck's folder, and what the writer has to say."""

    files: dict[str, bytes] = field(default_factory=dict)
    notes: list[Finding] = field(default_factory=list)


class Writer:
    def __init__(self, deck: Deck, version: str) -> None:
        self.deck, notes = in_terms_of(deck, version)
        self.version = version
        self.result = Rendered(notes=notes)
        self.faults: list[FloatdeckError] = []

    def place(self, stem: str, files: dict[str, bytes], folder: str = "") -> str:
        """Add files that differ only by what follows `stem`. The same content is shared; another gets a new stem."""
        taken = {name.lower(): content for name, content in self.result.files.items()}
        for attempt in range(1, len(taken) + 2):
            root = folder + (stem if attempt == 1 else f"{stem}_{attempt}")
            if all(
                taken.get((root + ending).lower(), content) == content for ending, content in files.items()
            ):
                break
        self.result.files |= {root + ending: content for ending, content in files.items()}
        return root

    def place_one(self, name: str, content: bytes, folder: str = "") -> str:
        stem, dot, ending = name.rpartition(".") if "." in name else (name, "", "")
        return self.place(stem, {dot + ending: content}, folder) + dot + ending

    def place_for_working_directory(self, file: Attachment, folder: str = "") -> str:
        """Add a file that is opened by its path from the folder that OpenFAST is started in."""
        name = self.place_one(file.name, file.content, folder)
        message = f"{name} is opened from the working directory, so start OpenFAST in the deck's folder."
        self.result.notes.append(note("working-directory", message, file.origin))
        return name

    def module(self, inputs: Inputs) -> str:
        version = float(self.version)
        if inputs.kind == "StC":
            inputs = translate.write_damper(inputs, version)
        elif inputs.kind == "AeroDyn":
            inputs = translate.write_aero(inputs, version)
        elif inputs.kind == "ElastoDyn":
            inputs, notes = translate.write_structure(inputs, version)
            self.result.notes += notes
        elif inputs.kind == "HydroDyn" and version < 4.1:
            inputs, notes = with_round_members(inputs)
            self.result.notes += notes
        elif inputs.kind == "MoorDyn":
            source = float(versions.nearest_writable(self.deck.provenance.version))
            inputs, notes = moordyn_releases.for_version(inputs, version, source)
            self.result.notes += notes
        elif inputs.kind == "MAP":
            inputs = map_feamooring.map_for_writing(inputs)
        elif inputs.kind == "BeamDynBlade" and version < 5.0 and inputs["damp_type"] == 2:
            raise inputs.fault(
                "damp_type",
                f"OpenFAST {version} has no modal damping; choose 0 or 1, or write the deck for 5.0",
            )
        elif inputs.kind == "AeroDyn14" and version >= 4.0:
            message = (
                "AeroDyn 14 was removed in OpenFAST 4.0; write the deck for 3.5, or give the deck an"
                " AeroDyn 15 rotor"
            )
            raise InputError(message, inputs.file, 1, "CompAero")
        inputs, renamed = with_known_channels(inputs, self.version)
        text, notes = sheet(inputs, self.version, self.name)
        text += self.forces_of_other_blades(inputs) if inputs.kind == "StC" else ""
        self.result.notes += renamed + notes
        return self.place_one(_NAMES.get(inputs.kind, f"{inputs.kind}.dat"), text.encode())

    def forces_of_other_blades(self, damper: Inputs) -> str:
        """From 5.0 on, a line for each further blade may follow a structural controller's last."""
        key = "PrescribedForcesFile"
        series = damper[key].parts if isinstance(damper[key], Attachment) else ()
        if series and self.version != "5.0":
            message = (
                "before OpenFAST 5.0 all blades share one file; name just one, or write the deck for 5.0"
            )
            raise damper.fault(key, message)
        return "".join(
            f'"{self.name(key, one)}" {key} - That of blade {n}\n' for n, one in enumerate(series, 2)
        )

    def name(self, key: str, value: Any) -> str:
        """Write a nested file, and give the name to refer to it by."""
        match value:
            case Inputs():
                try:
                    return self.module(value)
                except InputError as fault:
                    self.faults.append(fault)
                    return UNUSED
            case PotentialFlow():
                texts = {f".{name}": wamit.table_text(table, name) for name, table in value.tables.items()}
                texts |= {
                    f".{name}": wamit.state_space_text(model) for name, model in value.state_spaces.items()
                }
                return self.place(
                    "hull", {ending: text.encode() for ending, text in texts.items()}, "HydroData/"
                )
            case Performance():
                return self.place_one("Cp_Ct_Cq.txt", value.text.encode())
            case Missing():
                name = safe_name(value.name)
                message = (
                    f"{value.name} was not among the source's files; put it beside {MAIN_FILE} if the run"
                    " needs it."
                )
                self.result.notes.append(
                    Finding("warning", "missing-file", message, value.fault.file or "", value.fault.line or 0)
                )
                wind = self.deck.site.wind
                is_root = key == "FileNameRoot" and wind and wind["WindType"] == 4
                return name.removesuffix(".wnd") if is_root else name
        return self.attachment(key, value)

    def attachment(self, key: str, file: Attachment) -> str:
        try:
            self.result.notes += write_carried.doubts(self.deck, key, file, self.version)
            return write_carried.placed(self, key, file)
        except InputError as fault:
            self.faults.append(fault)
            return UNUSED

    def library(self, controller: Controller) -> str:
        if not self.deck.uses_library:
            return UNUSED
        is_here = Path(controller.library).is_absolute() and Path(controller.library).is_file()
        if is_here or controller.library_elsewhere:
            if any(mark in controller.library for mark in '!#%"\n'):
                raise InputError("OpenFAST cuts a path at ! # or %; move the library", controller.library)
            return controller.library
        if controller.rosco:
            message = (
                f"The deck needs ROSCO's library to run. Install it with {INSTALL_ROSCO} and run floatdeck"
                " again, or name your own build with --controller-library."
            )
        else:
            message = (
                "The controller library was not found; set DLL_FileName in ServoDyn.dat, or pass"
                " --controller-library."
            )
        self.result.notes.append(warning("controller-library", message))
        return discon.LIBRARY_NAME if controller.rosco else safe_name(controller.library)

    def run(self) -> Rendered:
        deck = self.deck
        self.faults += [
            InputError(found.message.rstrip("."), found.file, found.line)
            for found in deck.reading_notes()
            if found.code == UNTRANSLATABLE
        ]
        modules = dict(deck.modules())
        if deck.controller:
            modules["ServoDyn"] = modules["ServoDyn"].updated(DLL_FileName=self.library(deck.controller))
        main = modules["OpenFAST"]
        if self.version == "3.5" and deck.site.sea:
            sea = modules.pop("SeaState")
            if deck.floater.hydro:
                modules["HydroDyn"], notes = translate.join_sea(modules["HydroDyn"], sea)
                self.result.notes += notes
        if deck.floater.hydro and deck.site.sea and deck.site.sea["WaveStMod"] == 0 and self.version != "5.0":
            # It only matters with stretched waves.
            modules["HydroDyn"] = modules["HydroDyn"].updated(HstMod=1)
        if self.version != "3.5":
            main = main.updated(
                CompSeaSt=int("SeaState" in modules), SeaStFile=modules.get("SeaState", UNUSED)
            )
        files = {
            "EDFile": "ElastoDyn",
            "InflowFile": "InflowWind",
            "AeroFile": "AeroDyn",
            "ServoFile": "ServoDyn",
        }
        files |= {
            "HydroFile": "HydroDyn",
            "MooringFile": "Mooring",
            **{f"BDBldFile({n})": f"BeamDyn({n})" for n in (1, 2, 3)},
        }
        switches = module_switches(deck)
        del switches["CompSeaSt"]  # set above, in the versions that have SeaState
        main = main.updated({key: modules.get(name, UNUSED) for key, name in files.items()} | switches)
        self.name("", main)
        raise_all(self.faults)
        self.result.notes = list(dict.fromkeys(self.result.notes))
        return self.result


def render_deck(deck: Deck, version: str) -> Rendered:
    return Writer(deck, version).run()
