"""A deck set up for one kind of run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from floatdeck.design.run.environment import with_jonswap, with_steady_wind
from floatdeck.design.run.events import running_for
from floatdeck.design.run.line_current import with_current_on_lines
from floatdeck.model.case import Storm
from floatdeck.model.deck import INITIAL_MOTIONS, Deck, calls_library
from floatdeck.model.turbine.blade_pitch import with_blade_pitch
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, WindField, rounded

_SAMPLE = 0.1  # s
_NODE_OUTPUTS = ("BldNd_BladesOut", "BldNd_BlOutNd", "BldNd_OutList")
CHANNELS = (*INITIAL_MOTIONS, "TTDspFA", "RotSpeed", "BldPitch1", "YawBrTAxp", "TwrBsMyt")
_ACROSS = ("YawBrTAyp", "TwrBsMxt", "NacYaw")
STORM_SHEAR = 0.11


def _quiet(inputs: Inputs, *channels: str) -> Inputs:
    switches = {key: False for key in ("SumPrint", "HDSum", "SeaStSum", "Echo") if key in inputs}
    return inputs.without(*_NODE_OUTPUTS).updated(switches, OutList=channels)


def _with_channels(inputs: Inputs, *channels: str) -> Inputs:
    listed = {name.lower() for name in inputs["OutList"]}
    return inputs.updated(
        OutList=(*inputs["OutList"], *(name for name in channels if name.lower() not in listed))
    )


def _tensions(mooring: Inputs) -> list[str]:
    return [f"{end}Ten{row['ID']}" for end in ("Fair", "Anch") for row in mooring.table("Lines")]


def with_load_channels(deck: Deck) -> Deck:
    """The deck writing, besides its own channels, those that a table of loads needs."""
    mooring = deck.mooring
    if mooring and mooring.kind == "MoorDyn":
        mooring = _with_channels(mooring, *_tensions(mooring))
    structure = _with_channels(deck.turbine.structure, *CHANNELS, *_ACROSS)
    site, controller = deck.site, deck.controller
    wind = site.wind and _with_channels(site.wind, "Wind1VelX", "Wind1VelY")
    sea = site.sea and (_with_channels(site.sea, "Wave1Elev") if site.sea.get("NWaveElev") else site.sea)
    return replace(
        deck,
        turbine=replace(deck.turbine, structure=structure),
        mooring=mooring,
        controller=controller and replace(controller, servo=_with_channels(controller.servo, "GenPwr")),
        site=replace(site, wind=wind, sea=sea),
    )


def recording(deck: Deck, duration: float) -> Deck:
    """The deck running for `duration`, writing as text the few channels that the tests read."""
    deck = running_for(deck, math.ceil(duration))[0]
    step = deck.simulation.number("DT")
    every = rounded(step * max(1, round(_SAMPLE / step)), 10)
    simulation = deck.simulation.updated(
        DT_Out=every,
        TStart=0,
        OutFileFmt=1,
        TabDelim=True,
        OutFmt="ES14.6E3",
        SttsTime=5,
        ChkptTime=1e9,
    ).updated(Linearize=False, WrVTK=0, SumPrint=False, Echo=False)
    turbine, site, controller, mooring = deck.turbine, deck.site, deck.controller, deck.mooring
    aero = turbine.aero and (_quiet(turbine.aero) if turbine.aero.kind == "AeroDyn" else turbine.aero)
    if controller:
        servo = _quiet(controller.servo, "GenPwr")
        controller = replace(
            controller,
            servo=servo.updated(DLL_InFile=deck.rosco.updated(LoggingLevel=0)) if deck.rosco else servo,
        )
    if mooring and mooring.kind == "MoorDyn":
        lifts = [f"Point{row['ID']}FZ" for row in mooring.table("Points") if row["Attachment"] == "Fixed"]
        mooring = mooring.updated(OutList=(*_tensions(mooring), *lifts))
    return replace(
        deck,
        simulation=simulation,
        turbine=replace(turbine, structure=_quiet(turbine.structure, *CHANNELS), aero=aero),
        floater=replace(deck.floater, hydro=deck.floater.hydro and _quiet(deck.floater.hydro)),
        controller=controller,
        mooring=mooring,
        site=replace(
            site,
            wind=site.wind and _quiet(site.wind, "Wind1VelX"),
            sea=site.sea and _quiet(site.sea, "Wave1Elev").updated(OutSwtch=2),
        ),
        design=None,
    )


def in_calm_water(deck: Deck) -> Deck:
    sea, hydro = deck.site.sea, deck.floater.hydro
    if sea is None or hydro is None:
        return deck
    sea = sea.updated(
        WaveMod=0,
        WaveStMod=0,
        CurrMod=0,
        WvDiffQTF=False,
        WvSumQTF=False,
        ConstWaveMod=0,
        WvCrntMod=0,
        WvKinFile=UNUSED,
    )
    hydro = hydro.updated(MnDrift=0, NewmanApp=0, DiffQTF=0, SumQTF=0, ExctnMod=0)
    calm = replace(deck, site=replace(deck.site, sea=sea), floater=replace(deck.floater, hydro=hydro))
    return with_current_on_lines(calm)[0]


def _controlling_only_dampers(deck: Deck) -> Deck:
    """No generator, pitch, yaw or brake acts. The library stays only if it drives a damper."""
    assert deck.controller is not None
    off = dict.fromkeys(("PCMode", "YCMode", "HSSBrMode", "AfCmode", "CCmode"), 0)
    never = dict.fromkeys(("TimGenOn", "TimGenOf", "TYawManS", *(f"TPitManS({n})" for n in (1, 2, 3))), 1e9)
    servo = deck.controller.servo.updated(off | never, VSContrl=1, GenTiStr=True)
    servo = servo.updated(VS_RtGnSp=1000, VS_RtTq=1, VS_Rgn2K=0, VS_SlPc=10)
    if not calls_library(servo.updated(SStCfiles=deck.floater.dampers)):
        servo = servo.updated(DLL_InFile=UNUSED)
    return replace(deck, controller=replace(deck.controller, servo=servo))


def parked(deck: Deck, blade_pitch: float = 0.0) -> Deck:
    """The rotor locked and the controller off. ServoDyn stays only for any dampers, which have weight."""
    rigid = dict.fromkeys(
        ("FlapDOF1", "FlapDOF2", "EdgeDOF", "PitchDOF", "DrTrDOF", "GenDOF", "YawDOF"), False
    )
    structure = deck.turbine.structure.updated(rigid, RotSpeed=0, OoPDefl=0, IPDefl=0)
    locked = replace(deck, turbine=replace(deck.turbine, structure=structure))
    needs_servodyn = deck.controller is not None and deck.has_dampers
    locked = _controlling_only_dampers(locked) if needs_servodyn else replace(locked, controller=None)
    return with_blade_pitch(locked, blade_pitch)


def feathered(deck: Deck) -> Deck:
    """Parked in wind. Momentum theory and dynamic stall do not hold for a standing rotor."""
    aero = deck.turbine.aero
    aero = aero.updated(Wake_Mod=0, UA_Mod=0, AoA34=False) if aero and aero.kind == "AeroDyn" else aero
    return parked(replace(deck, turbine=replace(deck.turbine, aero=aero)), 90.0)


def idling(deck: Deck) -> Deck:
    """Feathered and free to turn, with no generator. The blades are rigid edgewise, since they can flutter so."""
    flapping = {key: deck.turbine.structure[key] for key in ("FlapDOF1", "FlapDOF2")}
    deck = feathered(deck)
    structure = deck.turbine.structure.updated(flapping, GenDOF=True)
    return replace(deck, turbine=replace(deck.turbine, structure=structure))


def in_still_air(deck: Deck) -> Deck:
    deck = parked(deck)
    simulation = deck.simulation.updated(CompInflow=0)
    return replace(
        deck,
        simulation=simulation,
        turbine=replace(deck.turbine, aero=None),
        site=replace(deck.site, wind=None),
    )


def in_wind(deck: Deck, times: Sequence[float], speeds: Sequence[float], shear: float) -> Deck:
    """Wind along x that goes through `speeds` at the hub."""
    assert deck.site.wind is not None
    hub = round(deck.turbine.hub_height, 3)
    wind = with_steady_wind(deck.site.wind, speeds[0], hub).updated(
        PLexp=shear, PropagationDir=0, VFlowAng=0, SensorType=0
    )
    wind = wind.updated(NWindVel=1, WindVxiList=(0,), WindVyiList=(0,), WindVziList=(hub,))
    if len(speeds) > 1:
        rows = "".join(
            f"{time:g} {speed:g} 0 0 0 {shear:g} 0 0\n" for time, speed in zip(times, speeds, strict=True)
        )
        steps = WindField("steps.wnd", f"! Time (s), speed (m/s), and a power-law shear\n{rows}".encode())
        wind = wind.updated(WindType=2, FileName_Uni=steps, RefHt_Uni=hub, RefLength=2 * deck.turbine.radius)
    return replace(deck, site=replace(deck.site, wind=wind))


def in_storm(deck: Deck, storm: Storm, duration: float) -> Deck:
    """Parked and feathered, facing a steady gale, with the storm's sea and current."""
    sea = deck.site.sea
    assert sea is not None
    sea = with_jonswap(sea, storm.wave_height_m, storm.wave_period_s).updated(
        WaveTMax=2 * math.ceil(duration / 2), WaveDir=0, WaveDirMod=0
    )
    sea = sea.updated(
        CurrMod=int(storm.current_m_s > 0),
        CurrSSV0=storm.current_m_s,
        CurrSSDir=DEFAULT,
        CurrNSV0=0,
        CurrDIV=0,
    )
    deck = with_current_on_lines(replace(deck, site=replace(deck.site, sea=sea)))[0]
    return in_wind(feathered(deck), [0], [storm.wind_speed_m_s], STORM_SHEAR)
