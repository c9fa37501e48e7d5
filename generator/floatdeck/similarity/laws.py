"""The power of the length scale in every input of a deck. Gravity, water and air stay as they are.

The floater's table states its powers, and the turbine's gives them once its ratios are Froude's. What follows
is what those two lack, or hold otherwise because a site stays put or a larger turbine is of the same steel.
"""

from __future__ import annotations

from fnmatch import fnmatchcase
from functools import cache

from floatdeck.model.dimensions.floater import DIMENSIONS, dimension_in
from floatdeck.model.dimensions.turbine import TURBINE_DIMENSIONS, Law, law_of
from floatdeck.model.values import Inputs
from floatdeck.similarity.units import FORCE, MASS, MOMENT, POWER, RATE, SPEED, TIME

Power = float | tuple[float, ...]  # a tuple has one for each entry of a list

_TURBINE_RATIOS = {
    **dict.fromkeys(("radius", "tower_diameter", "tower_wall", "tower_height"), 1.0),
    **dict.fromkeys(("blade_mass", "hub_mass", "nacelle_mass"), MASS),
    **{"wind": SPEED, "speed": RATE, "power": POWER, "torque": MOMENT, "drivetrain": 5.0},
}
_AIR = "AirDens KinVisc SpdSound Patm Pvap"
_OUTPUT = "Echo SumPrint OutFmt OutSFmt OutList"

# Names are separated by spaces; * and ? are wildcards. A table's columns stand under their own names.
_POWERS: dict[str, dict[str, Power]] = {
    "OpenFAST": {
        "TMax DT DT_UJac SttsTime ChkptTime DT_Out TStart LinTimes": TIME,
        "WtrDpth MSL2SWL": 1,
        "UJacSclFact": FORCE,  # the solver divides loads by it before it tests for convergence
        "Twr_Kdmp Bld_Kdmp": 2.5,
        "VTK_fps": RATE,
        f"Gravity WtrDens {_AIR} {_OUTPUT} AbortLevel ModCoupling InterpOrder NumCrctn RhoInf ConvTol": 0,
        "MaxConvIter NRotors Comp* MHK MirrorRotor *File OutFileFmt TabDelim Linearize CalcSteady": 0,
        "TrimCase TrimTol NLinTimes LinInputs LinOut* WrVTK VTK_type VTK_fields": 0,
    },
    "InflowWind": {
        "HWindSpeed URef URefLid SigmaF?": SPEED,
        "WindV?iList RefHt RefHt_Uni RefHt_Hawc RefLength dx dy dz Z0 XOffset": 1,
        "PulseSpacing FocalDistance? RotorApexOffsetPos": 1,
        "MeasurementInterval": TIME,
        "WindType PropagationDir VFlowAng VelInterpCubic NWindVel PLexp PLExp_Hawc FileName* TowerFile": 0,
        "nx ny nz ScaleMethod SF? WindProfile SensorType NumPulseGate NumBeam LidRadialVel": 0,
        f"ConsiderHubMotion {_OUTPUT}": 0,
    },
    "SeaState": {
        "WtrDpth MSL2SWL ?_HalfWidth Z_Depth WaveHs CrestHmax Crest?i CurrNSRef MCFD WaveElev?i WaveKin?i": 1,
        "WaveTMax WaveDT WaveTp CrestTime": TIME,
        "WvLowCOff* WvHiCOff*": RATE,
        "CurrSSV0 CurrNSV0 CurrDIV": SPEED,
        "WtrDens NX NY NZ *Mod WavePkShp WaveDir* WaveNDir WaveSeed(?) WaveNDAmp WvKinFile Wv*QTF Curr??Dir": 0,
        f"NWaveElev NWaveKin SeaStSum OutSwtch {_OUTPUT}": 0,
    },
    "HydroDyn": {"MGDpth MGThck": 1, "RdtnDT": TIME, "PotFile": 0},
    "MoorDyn": {"WtrDpth": 1},
    "StC": {"PrescribedForcesFile": 0},
    "ElastoDyn": {"TowerHt TTDspFA TTDspSS": 1, "DT TStart": TIME, "FurlFile": 0},
    "ElastoDynBlade": {"FlpStff EdgStff": 5},
    "ElastoDynTower": {"Tw??Stif": 5},
    "BeamDyn": {"DTBeam": TIME},
    "AeroDyn": {
        "TwrElev HubCenBx NacCenB": 1,
        "VolHub VolNac": 3,
        "DTAero": TIME,
        f"{_AIR} AA_InputFile OLAFInputFileName TFinFile": 0,
    },
    "AeroDyn14": {
        "ShadHWid T_Shad_Refpt RNodes DRNodes Chord": 1,
        "DTAero": TIME,
        f"{_AIR} StallMod UseCm ???Model ??Model AToler TwrShad FoilNm AeroTwst NFoil PrnElm": 0,
        "TwrPotent TwrShadow TwrFile CalcTwrAero MultiTab": 0,
    },
    "ServoDyn": {
        "DT DLL_DT TPCOn TYCOn T???ManS* TimGenO? THSSBrDp HSSBrDT TStart": TIME,
        "YawManRat BPCutoff SIG_SySp TEC_Freq": RATE,
        "SIG_RtTq": MOMENT,
        "TEC_VLL": POWER / 2,  # at the same impedances
        "SIG_SlPc SIG_PORt TEC_NPol TEC_?Res TEC_?LR TEC_MR": 0,
    },
    "ROSCO": {
        "PC_GS_KP DT_Out SU_*Time SU_*Duration SD_Time* SD_StageTime PF_TimeStuck": TIME,
        "ZMQ_UpdatePeriod CC_ActTau": TIME,
        "Y_IPC_KI": RATE,  # this loop acts on the yaw error, not on a moment
        "AWC_CntrGains": (-MOMENT, -MOMENT - TIME),
        "PC_GS_KI Y_IPC_KP OL_Filename DLL_FileName DLL_InFile": 0,
    },
}


def _by_switch(inputs: Inputs, name: str) -> float | None:
    """The power of an input whose unit a switch in its file decides."""
    match inputs.kind, name:
        case "OpenFAST", "TrimGain":  # torque, or else an angle, over rotor speed
            return MOMENT - RATE if inputs.get("TrimCase") == 2 else -RATE
        case "ElastoDyn", "M_CSmax" | "M_CD":  # a lever on the bearing's load, or else a moment
            return 1.0 if inputs.get("YawFrctMod") == 2 else MOMENT
        case "ROSCO", "Fl_Kp":  # an angle over the nacelle's speed, or else over its rate of pitch
            return -SPEED if inputs.get("Fl_Mode") == 1 else -RATE
        case "ROSCO", "AWC_amp":  # a moment in the closed loops, or else an angle
            return MOMENT if inputs.get("AWC_Mode", 0) > 2 else 0.0
    return None


def _of_turbine(law: Law) -> Power | None:
    if law.parts:
        return tuple(sum(_TURBINE_RATIOS[name] * n for name, n in part.powers.items()) for part in law.parts)
    if law.unit != "-" and not (law.powers and law.powers.keys() <= _TURBINE_RATIOS.keys()):
        return None
    return sum(_TURBINE_RATIOS[name] * n for name, n in law.powers.items())


@cache
def own_power(kind: str, name: str) -> Power | None:
    """The power that this module's table gives, in place of any that the other two do."""
    found = _POWERS.get(kind, {}).items()
    return next((n for names, n in found if any(fnmatchcase(name, one) for one in names.split())), None)


def power_of(inputs: Inputs, name: str) -> Power | None:
    """The power of an input or a table column, or None where it is unknown. A matrix has that of its corner."""
    for power in (_by_switch(inputs, name), own_power(inputs.kind, name)):
        if power is not None:
            return power
    if inputs.kind in DIMENSIONS:
        dimension = dimension_in(inputs, name)
        return dimension.power_at() if dimension else None
    law = law_of(inputs.kind, name) if inputs.kind in TURBINE_DIMENSIONS else None
    return _of_turbine(law) if law else None
