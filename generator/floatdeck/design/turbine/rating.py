"""A turbine of another rating, estimated from one that exists (Wu 2021, chapter 2).

The rotor stays geometrically similar and keeps its tip-speed ratios, so its Cp table still holds. This is an
estimate of masses and loads for sizing a floater; it is not a blade design.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import Any

import numpy as np

from floatdeck.design.control.detuning import as_rosco_value
from floatdeck.design.control.new_rosco import handed_to_rosco, with_new_rosco
from floatdeck.design.run.time_steps import with_steps_divided
from floatdeck.errors import InputError
from floatdeck.model.case import TurbineScaling
from floatdeck.model.deck import Deck, Turbine
from floatdeck.model.dimensions.turbine import Law, law_of
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.values import Inputs, Table, is_number, rounded
from floatdeck.physics.rotor.gain_schedule import plant_of
from floatdeck.physics.rotor.steady_curve import assumed_power, rotor_of
from floatdeck.physics.structure.mass import blade_masses, drivetrain_inertia, tower_masses

_WILDEST_WIND = 5.0  # factor on the rated wind


@dataclass(frozen=True)
class Factors:
    """New over old."""

    power: float
    radius: float
    blade_mass: float
    hub_mass: float
    nacelle_mass: float
    tower_section: float  # diameter and wall alike

    @classmethod
    def of(cls, power: float, options: TurbineScaling) -> Factors:
        """The ratios, new over old, for this ratio of rated `power`, by the exponents in `options`."""
        s = math.sqrt(power)
        nacelle = s**options.nacelle_mass_exponent
        return cls(
            power, s, s**options.blade_mass_exponent, nacelle, nacelle, s ** (options.moment_exponent / 3)
        )

    @property
    def wind(self) -> float:
        """Rated wind: 1, unless a stated radius changes the power per swept area."""
        return float((self.power / self.radius**2) ** (1 / 3))

    @property
    def speed(self) -> float:
        """The ratio of rotor speeds, at the same tip-speed ratio."""
        return self.wind / self.radius

    @property
    def torque(self) -> float:
        """The ratio of rated torques."""
        return self.power / self.speed


def hub_height(old_height: float, old_radius: float, factors: Factors) -> float:
    """The blades keep their clearance above the water."""
    return old_height + old_radius * (factors.radius - 1)


class _Scaler:
    """Scales inputs by the table of dimensions, and keeps the names of those in use that it cannot scale."""

    def __init__(self, ratios: dict[str, float]) -> None:
        self.ratios = ratios
        self.unscaled: dict[str, Origin] = {}

    def _times(self, value: Any, law: Law) -> Any:
        if isinstance(value, tuple):
            laws = chain(law.parts, repeat(law))
            return tuple(self._times(part, one) for part, one in zip(value, laws, strict=False))
        factor = (law.parts[0] if law.parts else law).factor(self.ratios)
        return rounded(value * factor, 8) if is_number(value) and value and factor != 1 else value

    def _one(self, inputs: Inputs, name: str, value: Any) -> Any:
        law = law_of(inputs.kind, name)
        if law is None or (law.in_use and law.in_use(inputs)):
            self.unscaled.setdefault(name, inputs.origin(name))
        return self._times(value, law) if law and (law.powers or law.parts) else value

    def scaled(self, inputs: Inputs) -> Inputs:
        """`inputs` alone, without the files that it names."""

        def table(old: Table) -> Table:
            rows = (
                row.updated(**{n: self._one(inputs, n, cell) for n, cell in row.cells.items()}) for row in old
            )
            return Table(tuple(rows))

        return inputs.updated(
            {
                key: table(value) if isinstance(value, Table) else self._one(inputs, key, value)
                for key, value in inputs.values.items()
            }
        )

    def with_blades(self, owner: Inputs, stem: str) -> Inputs:
        keys = (f"{stem}({n})" for n in (1, 2, 3))
        return self.scaled(owner).updated(
            {key: self.scaled(owner[key]) for key in keys if isinstance(owner[key], Inputs)}
        )

    def beam_blade(self, blade: Inputs) -> Inputs:
        radius, mass = self.ratios["radius"], self.ratios["blade_mass"]
        turning = np.add.outer(*[np.arange(6) // 3] * 2).ravel()
        factors = np.concatenate([[1.0], radius ** (2.0 + turning), mass * radius ** (turning - 1.0)])
        sections = tuple(
            tuple(rounded(value, 8) for value in row)
            for row in (np.array(blade["BldFile"]["Sections"]) * factors).tolist()
        )
        return self.scaled(blade).updated(BldFile=self.scaled(blade["BldFile"]).updated(Sections=sections))

    def servo(self, servo: Inputs) -> Inputs:
        """ServoDyn's inputs, with each damper at the same place on its blade, nacelle or tower."""
        radius = self.ratios["radius"]
        across, along = self.ratios["tower_diameter"], self.ratios["tower_height"]
        stretches = {
            "BStCfiles": (radius,) * 3,
            "NStCfiles": (radius,) * 3,
            "TStCfiles": (across, across, along),
        }
        dampers = {
            key: tuple(
                one.updated(
                    {
                        f"StC_P_{a}": rounded(one[f"StC_P_{a}"] * by, 8)
                        for a, by in zip("XYZ", factors, strict=True)
                    }
                )
                for one in servo[key]
            )
            for key, factors in stretches.items()
        }
        return self.scaled(servo).updated(dampers)

    def notes(self) -> list[Finding]:
        if not self.unscaled:
            return []
        message = (
            f"floatdeck has no law by which to scale {', '.join(self.unscaled)}. They keep their values; set them"
            " for the new size."
        )
        return [warning("inputs-not-scaled", message, next(iter(self.unscaled.values())))]


def _tower_top(deck: Deck, f: Factors, height: float) -> float:
    old = deck.turbine
    top = round(height - (old.hub_height - old.structure.number("TowerHt")) * f.radius, 4)
    if top <= deck.floater.platform.number("TowerBsHt"):
        raise InputError(f"at this rating the tower's top, {top:.1f} m, is below its base", key="rating")
    return top


def _ratios(deck: Deck, f: Factors, top: float, tower_mass: float | None) -> dict[str, float]:
    """The ratios that the table of dimensions speaks of, but for those that need the new turbine."""
    foot, structure = deck.floater.platform.number("TowerBsHt"), deck.turbine.structure
    stretch, wall = (top - foot) / (structure.number("TowerHt") - foot), f.tower_section
    if tower_mass:
        wall = tower_mass / (float(tower_masses(deck)[1].sum()) * stretch * f.tower_section)
    names = ("power", "radius", "wind", "speed", "torque", "blade_mass", "hub_mass", "nacelle_mass")
    return {
        **{name: getattr(f, name) for name in names},
        "tower_diameter": f.tower_section,
        "tower_wall": wall,
        "tower_height": stretch,
        # Model 2 multiplies by the bearing's load itself; otherwise the input is weight times a lever.
        "yaw_friction": f.radius * (1.0 if structure["YawFrctMod"] == 2 else f.nacelle_mass),
    }


def _turbine(deck: Deck, scaler: _Scaler, top: float) -> Turbine:
    old, foot = deck.turbine, deck.floater.platform.number("TowerBsHt")
    structure = scaler.with_blades(old.structure, "BldFile").updated(
        TowerHt=top, TwrFile=scaler.scaled(old.tower)
    )
    aero = old.aero and scaler.with_blades(old.aero, "ADBlFile")
    if aero:
        nodes, stretch = aero.table("Tower"), scaler.ratios["tower_height"]
        heights = [round(foot + (z - foot) * stretch, 4) for z in nodes.column("TwrElev").tolist()]
        aero = aero.updated(Tower=nodes.with_columns(TwrElev=heights))
    return Turbine(structure, aero, tuple(map(scaler.beam_blade, old.beam_blades)))


def _rosco(old: Deck, new: Deck, scaler: _Scaler) -> Inputs:
    """Every dimensional setting; the loops keep their damping, and their frequency against the rotor's."""
    assert old.rosco is not None
    scaler.ratios["drivetrain"] = drivetrain_inertia(new) / drivetrain_inertia(old)
    on_pitch_rate = old.rosco.get("Fl_Mode") != 1
    scaler.ratios["feedback"] = new.turbine.hub_height / old.turbine.hub_height if on_pitch_rate else 1.0
    rosco = scaler.scaled(old.rosco)
    before, after = rotor_of(old), rotor_of(_with_rosco(new, rosco))
    if before is None or after is None:
        raise old.rosco.fault(
            "PerfFileName",
            "without the Cp table or the blades, the pitch gains cannot be scaled; add the file",
        )
    frequency, damping = plant_of(before, old.rosco, drivetrain_inertia(old)).tuning(
        old.rosco.array("PC_GS_KP"), old.rosco.array("PC_GS_KI")
    )
    plant = plant_of(after, rosco, drivetrain_inertia(new))
    proportional, integral = plant.gains(frequency * scaler.ratios["speed"], damping)
    return rosco.updated(PC_GS_KP=as_rosco_value(proportional), PC_GS_KI=as_rosco_value(integral))


def _with_rosco(deck: Deck, rosco: Inputs) -> Deck:
    assert deck.controller is not None
    return replace(
        deck, controller=replace(deck.controller, servo=deck.controller.servo.updated(DLL_InFile=rosco))
    )


def rating_of(deck: Deck, stated: float | None = None) -> float:
    """The rated power (W): ROSCO's, else a stated one, else that of the rotor's size."""
    return deck.rosco.number("VS_RtPwr") if deck.rosco else stated or assumed_power(deck)


def _under_rosco(deck: Deck, rating: float) -> tuple[Deck, list[Finding]]:
    if deck.rosco or deck.controller is None:
        return handed_to_rosco(deck), []
    rotor = rotor_of(deck, rating)
    if rotor is None:
        raise InputError(
            "a turbine without ROSCO needs AeroDyn blades, to tune a new controller from",
            deck.provenance.path,
            key="rating",
        )
    message = (
        "The turbine's own controller cannot be scaled, so it gets ROSCO, tuned from its blades. Its rating"
        f" is taken as {rating / 1e6:.3g} MW."
    )
    return with_new_rosco(deck, rotor, rating), [warning("controller-replaced", message)]


def scale_turbine(
    deck: Deck,
    rating: float,
    options: TurbineScaling,
    height: float | None = None,
    old_rating: float | None = None,
) -> tuple[Deck, list[Finding]]:
    """The deck with its turbine at `rating` watts. The floater is left as it was."""
    old_rating = rating_of(deck, old_rating)
    deck, notes = _under_rosco(deck, old_rating)
    number, f = deck.turbine.structure.number, Factors.of(rating / old_rating, options)
    stated = {
        "radius": (options.radius_m, deck.turbine.radius),
        "blade_mass": (options.blade_mass_kg, float(blade_masses(deck.turbine, 1)[1].sum())),
        "hub_mass": (options.hub_mass_kg, number("HubMass")),
        "nacelle_mass": (options.nacelle_mass_kg, number("NacMass")),
    }
    f = replace(f, **{name: new / old for name, (new, old) in stated.items() if new and old})
    if not 1 / _WILDEST_WIND < f.wind < _WILDEST_WIND:
        message = f"no rotor of that radius gives {rating / 1e6:g} MW in a wind that blows on Earth"
        raise InputError(message, key="turbine_scaling.radius_m")
    height = height or hub_height(deck.turbine.hub_height, deck.turbine.radius, f)
    top = _tower_top(deck, f, height)
    scaler = _Scaler(_ratios(deck, f, top, options.tower_mass_kg))
    new = replace(deck, turbine=_turbine(deck, scaler, top))
    if deck.controller:
        new = replace(new, controller=replace(deck.controller, servo=scaler.servo(deck.controller.servo)))
        new = _with_rosco(new, _rosco(deck, new, scaler))
        if any(deck.controller.servo[f"{place}StCfiles"] for place in "BNT"):
            message = (
                "The dampers in the turbine move with the parts that hold them, but keep their masses and tuning;"
                " set those for the new size."
            )
            notes.append(warning("dampers-not-scaled", message))
    if f.speed > 1:  # a smaller turbine is faster in every mode
        new = with_steps_divided(new, math.ceil(f.speed - 0.05))
    message = (
        f"The turbine is an estimate, scaled from {old_rating / 1e6:.3g} to {rating / 1e6:g} MW by Wu's laws:"
        f" radius {new.turbine.radius:.1f} m, hub at {height:.1f} m. It is not a blade design."
    )
    return new, [*notes, *scaler.notes(), note("turbine-scaled", message)]
