"""A deck and its five parts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from floatdeck.errors import UnknownInput
from floatdeck.model.findings import Finding
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.input_access import Input, access
from floatdeck.model.remembered import remembered
from floatdeck.model.turbine.performance import Performance
from floatdeck.model.values import Inputs, Missing, walk

_FROM_LIBRARY = 5
MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
MOTION_SWITCHES = ("PtfmSgDOF", "PtfmSwDOF", "PtfmHvDOF", "PtfmRDOF", "PtfmPDOF", "PtfmYDOF")
INITIAL_MOTIONS = tuple(f"Ptfm{motion.title()}" for motion in MOTIONS)
INERTIAS = ("PtfmRIner", "PtfmPIner", "PtfmYIner", "PtfmXYIner", "PtfmYZIner", "PtfmXZIner")
CENTRE = ("PtfmCMxt", "PtfmCMyt", "PtfmCMzt")
REFERENCE = ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt")
PLATFORM_KEYS = (*MOTION_SWITCHES, *INITIAL_MOTIONS, "TowerBsHt", *CENTRE, *REFERENCE, "PtfmMass", *INERTIAS)


_merged = remembered(Inputs.merged, kept=12)


@remembered
def _with_dampers(servo: Inputs, dampers: tuple[Inputs, ...]) -> Inputs:
    return servo.updated(SStCfiles=dampers)


def _inputs(value: object) -> Inputs | None:
    return value if isinstance(value, Inputs) else None


@dataclass(frozen=True)
class Turbine:
    """Rotor, nacelle and tower."""

    structure: Inputs
    aero: Inputs | None = None
    beam_blades: tuple[Inputs, ...] = ()

    @property
    def tower(self) -> Inputs:
        tower: Inputs = self.structure["TwrFile"]
        return tower

    @property
    def blade_count(self) -> int:
        return int(self.structure["NumBl"])

    @property
    def radius(self) -> float:
        return self.structure.number("TipRad")

    @property
    def hub_height(self) -> float:
        """Height of the rotor apex above still water (m)."""
        number = self.structure.number
        return number("TowerHt") + number("Twr2Shft") + number("OverHang") * math.sin(self.shaft_tilt)

    @property
    def shaft_tilt(self) -> float:
        return math.radians(self.structure.number("ShftTilt"))


@dataclass(frozen=True)
class Floater:
    """What carries the tower. A turbine on land has one too, with no `hydro`."""

    platform: Inputs
    hydro: Inputs | None = None
    dampers: tuple[Inputs, ...] = ()

    @property
    def potential_flow(self) -> tuple[PotentialFlow, ...]:
        found = self.hydro["PotFile"] if self.hydro else ()
        return tuple(data for data in found if isinstance(data, PotentialFlow))


def calls_library(servo: Inputs) -> bool:
    """Whether a switch of ServoDyn, or of a damper that has been read into it, hands control to the library."""
    switches = [servo[key] for key in ("PCMode", "VSContrl", "YCMode", "HSSBrMode", "AfCmode", "CCmode")]
    dampers = (one for place in "BNTS" for one in servo.get(f"{place}StCfiles", ()))
    return _FROM_LIBRARY in (*switches, *(one.get("StC_CMODE") for one in dampers if isinstance(one, Inputs)))


@dataclass(frozen=True)
class Controller:
    """The control module's inputs, and the library that it loads."""

    servo: Inputs
    library: str = field(default="", compare=False)
    library_elsewhere: bool = field(default=False, compare=False)  # on the machine that will run the deck

    @property
    def rosco(self) -> Inputs | None:
        return _inputs(self.servo["DLL_InFile"])

    @property
    def performance(self) -> Performance | None:
        table = self.rosco.get("PerfFileName") if self.rosco else None
        return table if isinstance(table, Performance) else None


@dataclass(frozen=True)
class Site:
    """Water, air, wind and sea."""

    environment: Inputs
    wind: Inputs | None = None
    sea: Inputs | None = None

    @property
    def depth(self) -> float:
        """From still water to the seabed (m)."""
        return self.environment.number("WtrDpth") + self.environment.number("MSL2SWL")

    @property
    def water_density(self) -> float:
        return self.environment.number("WtrDens")

    @property
    def air_density(self) -> float:
        return self.environment.number("AirDens")

    @property
    def gravity(self) -> float:
        return self.environment.number("Gravity")


@dataclass(frozen=True)
class Provenance:
    """Where a deck came from. No comparison looks at it."""

    path: str = ""
    version: str = "5.0"
    files: frozenset[str] = frozenset()
    notes: tuple[Finding, ...] = ()
    carried_from: str = ""  # the version that files carried along unread are for, if it is not `version`


class DesignRecord(Protocol):
    """What `upscale` leaves on the deck that it designs."""

    def describes(self, deck: Deck) -> bool:
        """Whether `deck` is still the one that was designed."""


@dataclass(frozen=True, repr=False)
class Deck:
    """A complete OpenFAST model, held in memory in a form that does not depend on the version.

    `read`, `upscale` and `from_fst_vt` give one, and `check`, `diff`, `upscale` and `write` take one. It is
    immutable, and two decks are equal when all their inputs are. `deck[key]` gives an input, under the name that
    `diff` prints or under its bare name, and `with_inputs` gives a changed deck. `keys` and `describe` list
    and explain the inputs. No other attribute is part of the public API.

    Example:
        >>> deck = floatdeck.read("iti-barge")
        >>> deck["PtfmMass"], deck["MoorDyn.Lines.UnstrLen"].shape
        (5452000.0, (8,))
    """

    simulation: Inputs
    turbine: Turbine
    floater: Floater
    mooring: Inputs | None
    controller: Controller | None
    site: Site
    provenance: Provenance = field(default=Provenance(), compare=False, repr=False)
    design: DesignRecord | None = field(default=None, compare=False, repr=False)

    def __repr__(self) -> str:
        title = f"{self.simulation.title.strip()!r}, " if self.simulation.title.strip() else ""
        return f"<Deck {title}OpenFAST {self.provenance.version}: {', '.join(list(self.modules())[1:])}>"

    def __getitem__(self, key: str) -> Any:
        return self.describe(key).value

    def __contains__(self, key: object) -> bool:
        try:
            return isinstance(key, str) and self[key] is not None
        except UnknownInput:
            return False

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self, pattern: str = "*") -> list[str]:
        """List the full names of the deck's inputs.

        Args:
            pattern: A module or an input, in any letter case, with the wildcards * and ?.

        Example:
            >>> floatdeck.read("iti-barge").keys("PtfmCM*")
            ['ElastoDyn.PtfmCMxt', 'ElastoDyn.PtfmCMyt', 'ElastoDyn.PtfmCMzt']
        """
        return access().keys(self, pattern)

    def describe(self, key: str) -> Input:
        """Give an input's full name, value, unit and meaning.

        Raises:
            InputError: No input has this name, or several have. The error is a `KeyError` too.

        Example:
            >>> floatdeck.read("iti-barge").describe("UnstrLen").meaning
            'Unstretched length'
        """
        return access().describe(self, key)

    def with_inputs(self, changes: Mapping[str, Any]) -> Deck:
        """Give a new deck with these inputs changed. This deck stays as it is.

        Args:
            changes: The new values by name, in OpenFAST's units. "AddCLin(3,3)" names one entry, from 1. One
                value stands for a whole column. A file's name is read at once, from the working directory.

        Raises:
            InputError: A name is unknown, or a value has a type, shape or range that OpenFAST would refuse.

        Example:
            >>> deck = floatdeck.read("iti-barge")
            >>> deck.with_inputs({"WaveHs": 4, "Lines.UnstrLen": 480})["Lines.UnstrLen(8)"]
            480.0
        """
        edited: Deck = access().with_inputs(self, changes)
        return edited

    def _ipython_key_completions_(self) -> list[str]:
        return access().completions(self)

    def _repr_html_(self) -> str:
        return access().as_html(self)

    @property
    def is_as_designed(self) -> bool:
        return self.design is not None and self.design.describes(self)

    @property
    def rosco(self) -> Inputs | None:
        return self.controller.rosco if self.controller else None

    @property
    def uses_library(self) -> bool:
        if self.controller is None:
            return False
        return calls_library(_with_dampers(self.controller.servo, self.floater.dampers))

    @property
    def has_dampers(self) -> bool:
        """Whether there is a structural controller, on the platform or the turbine."""
        servo = self.controller.servo if self.controller else None
        return bool(self.floater.dampers or (servo and any(servo[f"{place}StCfiles"] for place in "BNT")))

    def modules(self) -> Mapping[str, Inputs]:
        """The top-level inputs, by the name that OpenFAST users know each module by."""
        servo = self.controller.servo if self.controller else None
        named = {
            "OpenFAST": _merged(self.simulation, self.site.environment),
            "ElastoDyn": _merged(self.turbine.structure, self.floater.platform),
            **{f"BeamDyn({n})": blade for n, blade in enumerate(self.turbine.beam_blades, 1)},
            "InflowWind": self.site.wind,
            "AeroDyn": self.turbine.aero,
            "ServoDyn": _with_dampers(servo, self.floater.dampers) if servo else None,
            "SeaState": self.site.sea,
            "HydroDyn": self.floater.hydro,
            "Mooring": self.mooring,
        }
        return {name: inputs for name, inputs in named.items() if inputs is not None}

    def contents(self) -> Iterator[object]:
        for inputs in self.modules().values():
            yield from walk(inputs)

    def missing(self) -> list[Missing]:
        return [value for value in self.contents() if isinstance(value, Missing)]

    def reading_notes(self) -> list[Finding]:
        """What was translated, dropped or doubted while the parts were read."""
        holders = (value for value in self.contents() if isinstance(value, Inputs | PotentialFlow))
        notes = [*self.provenance.notes, *(found for holder in holders for found in holder.notes)]
        return list(dict.fromkeys(notes))
