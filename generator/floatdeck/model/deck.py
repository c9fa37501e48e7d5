"""A deck and its five parts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from floatdeck.model.findings import Finding
from floatdeck.model.hull.potential_flow import PotentialFlow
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


@dataclass(frozen=True)
class Deck:
    """A complete OpenFAST model, held in memory in a form that does not depend on the version.

    `read`, `upscale` and `from_fst_vt` give one, and `check`, `diff`, `upscale` and `write` take one. It is
    immutable, and two decks are equal when all their inputs are. Its attributes are not part of the public
    API: `check` gives a deck's figures, and `diff` its changed inputs.

    Example:
        >>> deck = floatdeck.read("iti-barge")
        >>> deck == floatdeck.read("iti-barge")
        True
    """

    simulation: Inputs
    turbine: Turbine
    floater: Floater
    mooring: Inputs | None
    controller: Controller | None
    site: Site
    provenance: Provenance = field(default=Provenance(), compare=False, repr=False)
    design: DesignRecord | None = field(default=None, compare=False, repr=False)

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
        return calls_library(self.controller.servo.updated(SStCfiles=self.floater.dampers))

    @property
    def has_dampers(self) -> bool:
        """Whether there is a structural controller, on the platform or the turbine."""
        servo = self.controller.servo if self.controller else None
        return bool(self.floater.dampers or (servo and any(servo[f"{place}StCfiles"] for place in "BNT")))

    def modules(self) -> Mapping[str, Inputs]:
        """The top-level inputs, by the name that OpenFAST users know each module by."""
        servo = self.controller.servo if self.controller else None
        named = {
            "OpenFAST": self.simulation.merged(self.site.environment),
            "ElastoDyn": self.turbine.structure.merged(self.floater.platform),
            **{f"BeamDyn({n})": blade for n, blade in enumerate(self.turbine.beam_blades, 1)},
            "InflowWind": self.site.wind,
            "AeroDyn": self.turbine.aero,
            "ServoDyn": servo.updated(SStCfiles=self.floater.dampers) if servo else None,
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
