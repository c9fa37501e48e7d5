"""A turbine of another rating, estimated from one that exists (Wu 2021, chapter 2).

The rotor stays geometrically similar and keeps its tip-speed ratios, so its Cp table still holds. This is an
estimate of masses and loads for sizing a floater; it is not a blade design.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from floatdeck.case import TurbineScaling
from floatdeck.design.detuning import listed
from floatdeck.design.new_controller import with_new_rosco
from floatdeck.errors import InputError
from floatdeck.model.deck import Deck, Turbine
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.values import Inputs, Table, is_number, rounded
from floatdeck.physics.gains import plant_of
from floatdeck.physics.mass import blade_masses, drivetrain_inertia, tower_masses
from floatdeck.physics.rotor import assumed_power, rotor_of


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
        return self.wind / self.radius

    @property
    def torque(self) -> float:
        return self.power / self.speed


def hub_height(old_height: float, old_radius: float, factors: Factors) -> float:
    """The blades keep their clearance above the water."""
    return old_height + old_radius * (factors.radius - 1)


def _times(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_times(part, factor) for part in value)
    return rounded(value * factor, 8) if is_number(value) and value and factor != 1 else value


def _scaled(inputs: Inputs, factors: dict[str, float]) -> Inputs:
    """Each input and table column that matches one of the space-separated patterns, times its factor."""

    def factor(name: str) -> float:
        return next(
            (
                f
                for names, f in factors.items()
                if any(fnmatchcase(name, pattern) for pattern in names.split())
            ),
            1.0,
        )

    def table(old: Table) -> Table:
        columns = {name: factor(name) for name in (old.rows[0].cells if old else ())}
        return Table(
            tuple(
                row.updated(**{name: _times(row[name], f) for name, f in columns.items() if f != 1})
                for row in old
            )
        )

    return inputs.updated(
        {
            key: table(value) if isinstance(value, Table) else _times(value, factor(key))
            for key, value in inputs.values.items()
        }
    )


def _each_blade(owner: Inputs, stem: str, factors: dict[str, float]) -> Inputs:
    keys = (f"{stem}({n})" for n in (1, 2, 3))
    return owner.updated(
        {key: _scaled(owner[key], factors) for key in keys if isinstance(owner[key], Inputs)}
    )


def _beam_blade(blade: Inputs, f: Factors) -> Inputs:
    turning = np.add.outer(*[np.arange(6) // 3] * 2).ravel()
    factors = np.concatenate([[1.0], f.radius ** (2.0 + turning), f.blade_mass * f.radius ** (turning - 1.0)])
    sections = tuple(
        tuple(rounded(value, 8) for value in row)
        for row in (np.array(blade["BldFile"]["Sections"]) * factors).tolist()
    )
    return _scaled(blade, {"kp_?r": f.radius}).updated(
        BldFile=_scaled(blade["BldFile"], {"mu?": 1 / f.speed}).updated(Sections=sections)
    )


def _turbine(deck: Deck, f: Factors, height: float, tower_mass: float | None) -> Turbine:
    old, foot, r = deck.turbine, deck.floater.platform.number("TowerBsHt"), f.radius
    lengths = "TipRad HubRad HubCM UndSling OverHang ShftGagL NacCM?n NcIMU?n Twr2Shft OoPDefl IPDefl"
    rotating = f.blade_mass * r**2
    structure = _scaled(
        old.structure,
        {
            lengths: r,
            "TipMass*": f.blade_mass,
            "BlPIner*": rotating,
            "HubMass": f.hub_mass,
            "HubIner* PBrIner*": f.hub_mass * r**2,
            "NacMass YawBrMass": f.nacelle_mass,
            "NacYIner GenIner": f.nacelle_mass * r**2,
            "RotSpeed": f.speed,
            "DTTorSpr TeetSSSp TeetHSSp TeetCDmp": f.torque,
            "DTTorDmp TeetDmp": math.sqrt(f.torque * rotating),
        },
    )
    structure = _each_blade(structure, "BldFile", {"BMassDen": f.blade_mass / r, "FlpStff EdgStff": r**4})
    top = round(height - (old.hub_height - old.structure.number("TowerHt")) * r, 4)
    if top <= foot:
        raise InputError(f"at this rating the tower's top, {top:.1f} m, is below its foot", key="rating")
    stretch = (top - foot) / (old.structure.number("TowerHt") - foot)
    wall = (
        tower_mass / (float(tower_masses(deck)[1].sum()) * stretch * f.tower_section)
        if tower_mass
        else f.tower_section
    )
    tower = _scaled(
        old.tower,
        {
            "TMassDen": f.tower_section * wall,
            "Tw??Stif": f.tower_section**3 * wall,
            "TwCMass": f.tower_section * wall * stretch,
        },
    )
    aero = old.aero
    if aero:
        aero = _scaled(
            aero, {"TwrDiam": f.tower_section, "tau1_const": 1 / f.speed, "NacArea": r**2, "NacDragAC": r}
        )
        aero = _each_blade(aero, "ADBlFile", {"BlSpn BlCrvAC BlSwpAC BlChord BlCenB?": r})
        nodes = aero.table("Tower")
        aero = aero.updated(
            Tower=nodes.with_columns(
                TwrElev=[round(foot + (z - foot) * stretch, 4) for z in nodes.column("TwrElev").tolist()]
            )
        )
    return Turbine(
        structure.updated(TowerHt=top, TwrFile=tower),
        aero,
        tuple(_beam_blade(blade, f) for blade in old.beam_blades),
    )


def _rosco(old: Deck, new: Deck, f: Factors) -> Inputs:
    """Every dimensional setting; the loops keep their damping, and their frequency against the rotor's."""
    assert old.rosco is not None
    inertia, w, q = drivetrain_inertia(new) / drivetrain_inertia(old), f.speed, f.torque
    rosco = _scaled(
        old.rosco,
        {
            "*CornerFreq* F_NotchFreqs F_YawErr F_FlHighPassFreq PRC_LPF_Freq OL_BP_FiltFreq": w,
            "PC_M??Rat SD_MaxPitchRate Y_Rate AWC_freq": w,
            "PC_RefSpd VS_RefSpd VS_MinOMSpd VS_FBP_Omega PRC_GenSpeeds": w,
            "SU_RotorSpeedThresh SD_MaxGenSpd TRA_ExclSpeed TRA_ExclBand": w,
            "TRA_RateLimit": w**2,
            "VS_ArSatTq VS_M??Tq VS_RtTq VS_FBP_Tau": q,
            "VS_MaxRat SD_MaxTorqueRate": q * w,
            "VS_Rgn2K": q / w**2,
            "VS_RtPwr": f.power,
            "VS_KP": inertia * w,
            "VS_KI": inertia * w**2,
            "IPC_KP Y_IPC_KP Flp_Kp": 1 / q,
            "IPC_KI Y_IPC_KI Flp_Ki": w / q,
            "IPC_Vramp VS_FBP_U PRC_WindSpeeds WE_FOPoles_v PS_WindSpeeds Fl_U Y_uSwitch": f.wind,
            "WE_BladeRadius": f.radius,
            "WE_Jtot": inertia,
            "WE_FOPoles": q / (w * inertia),
            "WE_Gamma": f.radius,
            "PC_GS_KD": w**-2,
            "PC_GS_TF": 1 / w,
            "FA_KI": 1 / f.wind,
            "Fl_Kp": (
                1 / f.wind
                if old.rosco.get("Fl_Mode") == 1
                else new.turbine.hub_height / old.turbine.hub_height / f.wind
            ),
        },
    )
    # The second value of these is a damping ratio.
    rosco = rosco.updated(
        {
            key: (rosco[key][0], old.rosco[key][1])
            for key in ("F_FlCornerFreq", "F_FlpCornerFreq")
            if isinstance(rosco.get(key), tuple)
        }
    )
    before, after = rotor_of(old), rotor_of(_with_rosco(new, rosco))
    if before is None or after is None:
        raise old.rosco.fault(
            "PerfFileName",
            "without the Cp table or the blades, the pitch gains cannot be scaled; add the file",
        )
    frequency, damping = plant_of(before, old.rosco, drivetrain_inertia(old)).tuning(
        old.rosco.array("PC_GS_KP"), old.rosco.array("PC_GS_KI")
    )
    proportional, integral = plant_of(after, rosco, drivetrain_inertia(new)).gains(frequency * w, damping)
    return rosco.updated(PC_GS_KP=listed(proportional), PC_GS_KI=listed(integral))


def _with_rosco(deck: Deck, rosco: Inputs) -> Deck:
    assert deck.controller is not None
    return replace(
        deck, controller=replace(deck.controller, servo=deck.controller.servo.updated(DLL_InFile=rosco))
    )


def _servo(servo: Inputs, f: Factors) -> Inputs:
    yawing = f.nacelle_mass * f.radius**2
    factors = {
        "SpdGenOn VS_RtGnSp GenSpd_* PtchRate_* PitManRat*": f.speed,
        "VS_RtTq HSSBrTqF GenTrq_*": f.torque,
        "VS_Rgn2K Gain_OM": f.torque / f.speed**2,
        "GenPwr_Dem": f.power,
        "YawSpr PitSpr*": yawing * f.speed**2,
        "YawDamp PitDamp*": yawing * f.speed,
    }
    return _scaled(servo, factors)


def rating_of(deck: Deck, stated: float | None = None) -> float:
    """The rated power (W): ROSCO's, else a stated one, else that of the rotor's size."""
    return deck.rosco.number("VS_RtPwr") if deck.rosco else stated or assumed_power(deck)


def _under_rosco(deck: Deck, rating: float) -> tuple[Deck, list[Finding]]:
    if deck.rosco or deck.controller is None:
        return deck, []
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
    height = height or hub_height(deck.turbine.hub_height, deck.turbine.radius, f)
    new = replace(deck, turbine=_turbine(deck, f, height, options.tower_mass_kg))
    if deck.controller:
        new = replace(new, controller=replace(deck.controller, servo=_servo(deck.controller.servo, f)))
        new = _with_rosco(new, _rosco(deck, new, f))
        if any(deck.controller.servo[f"{place}StCfiles"] for place in "BNT"):
            notes.append(
                warning(
                    "dampers-not-scaled",
                    "The dampers in the turbine keep their masses, places and tuning; set them for the new"
                    " size.",
                )
            )
    if f.speed > 1:  # a smaller turbine is faster in every mode
        new = replace(
            new,
            simulation=deck.simulation.updated(DT=deck.simulation.number("DT") / math.ceil(f.speed - 0.05)),
        )
    message = (
        f"The turbine is an estimate, scaled from {old_rating / 1e6:.3g} to {rating / 1e6:g} MW by Wu's laws:"
        f" radius {new.turbine.radius:.1f} m, hub at {height:.1f} m. It is not a blade design."
    )
    return new, [*notes, note("turbine-scaled", message)]
