"""The turbine's table of dimensions: every input of rotor, nacelle, tower and controller, and how it scales.

A turbine does not follow one length scale, so each law is a product of ratios, new over old:

radius, wind (rated), speed (of the rotor), power, torque; blade_mass, hub_mass, nacelle_mass and drivetrain
(its inertia); the tower's diameter, wall and height; yaw_friction; and feedback, the lever of floating feedback.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache

from floatdeck.model.values import Inputs


@dataclass(frozen=True)
class Law:
    """`powers` are exponents of the ratios. A list whose entries differ has `parts`, one law for each.

    An input with a dimension but no law keeps its value, and is named wherever `in_use` says that it acts.
    """

    unit: str
    powers: Mapping[str, float] = field(default_factory=dict)
    parts: tuple[Law, ...] = ()
    in_use: Callable[[Inputs], object] | None = None

    def factor(self, ratios: Mapping[str, float]) -> float:
        return math.prod(ratios[name] ** power for name, power in self.powers.items())


def _law(unit: str, **powers: float) -> Law:
    return Law(unit, powers)


def _no_law(unit: str, in_use: Callable[[Inputs], object]) -> Law:
    return Law(unit, in_use=in_use)


_NEVER = 9000.0  # s; decks switch an event off with a time such as 9999.9
_PURE = Law("-")  # switches, counts, angles, ratios and file names
_RUN = Law("of the run")  # times of events, steps, and the air; none of them is the turbine's
_LENGTH = _law("m", radius=1)
_RATE = _law("rad/s, rpm, Hz", speed=1)
_TIME = _law("s", speed=-1)
_TORQUE = _law("N m", torque=1)
_WIND = _law("m/s", wind=1)
_POWER = _law("W", power=1)
_SQUARE_LAW = _law("N m s²", torque=1, speed=-2)
_BLADE_INERTIA = _law("kg m²", blade_mass=1, radius=2)
_NACELLE_INERTIA = _law("kg m²", nacelle_mass=1, radius=2)
_YAW_DAMPER = _law("N m s/rad", nacelle_mass=1, radius=2, speed=1)
_OUTPUT = "Echo SumPrint OutFile TabDelim OutFmt OutList BldNd_*"

# Names are separated by spaces; * and ? are wildcards. A table's columns stand under their own names.
TURBINE_DIMENSIONS: dict[str, dict[str, Law]] = {
    "ElastoDyn": {
        "TipRad HubRad HubCM UndSling OverHang ShftGagL NacCM?n NcIMU?n Twr2Shft OoPDefl IPDefl": _LENGTH,
        "M_FCSmax M_FCD": _LENGTH,
        "TowerHt": Law("m, from the hub height"),
        "TipMass(?)": _law("kg", blade_mass=1),
        "BlPIner(?)": _BLADE_INERTIA,
        "HubMass": _law("kg", hub_mass=1),
        "HubIner* PBrIner(?)": _law("kg m²", hub_mass=1, radius=2),
        "NacMass YawBrMass": _law("kg", nacelle_mass=1),
        "NacYIner GenIner": _NACELLE_INERTIA,
        "RotSpeed OmgCut": _RATE,
        "DTTorSpr TeetSSSp TeetHSSp TeetCDmp": _TORQUE,
        "DTTorDmp TeetDmp": _law("N m s/rad", torque=0.5, blade_mass=0.5, radius=1),
        "M_CSmax M_CD": _law("N m, or m", yaw_friction=1),
        "sig_v": _YAW_DAMPER,
        "sig_v2": _law("N m s²/rad²", nacelle_mass=1, radius=2),
        "FurlFile": _no_law("a file", lambda inputs: inputs["Furling"]),
        "DT TStart TTDspFA TTDspSS": _RUN,
        "Method *DOF *DOF? BlPitch(?) TeetDefl Azimuth NacYaw NumBl PreCone(?) Delta3 AzimB1Up ShftTilt": _PURE,
        "BldNodes BldFile(?) TeetMod TeetDmpP Teet?StP YawFrctMod M_MCSmax M_MCD GBoxEff GBRatio Furling": _PURE,
        f"TwrNodes TwrFile DecFact N??Gages ???GagNd {_OUTPUT}": _PURE,
    },
    "ElastoDynBlade": {
        "BMassDen": _law("kg/m", blade_mass=1, radius=-1),
        "FlpStff EdgStff": _law("N m²", radius=4),
        "BlFract PitchAxis StrcTwst Bld??Dmp(?) FlStTunr(?) Adj* Bld???Sh(?)": _PURE,
    },
    "ElastoDynTower": {
        "TMassDen": _law("kg/m", tower_diameter=1, tower_wall=1),
        "Tw??Stif": _law("N m²", tower_diameter=3, tower_wall=1),
        "TwCMass": _law("kg", tower_diameter=1, tower_wall=1, tower_height=1),
        "HtFract TwCMassHtFract Twr??Dmp(?) ??StTunr(?) Adj* Tw??M?Sh(?)": _PURE,
    },
    "BeamDyn": {
        "kp_?r": _LENGTH,
        "PitchJ": _BLADE_INERTIA,
        "PitchK": _law("N m/rad", blade_mass=1, radius=2, speed=2),
        "PitchC": _law("N m s/rad", blade_mass=1, radius=2, speed=1),
        "DTBeam": _RUN,
        "QuasiStaticInit rhoinf quadrature refine n_fact load_retries NRMax stop_tol tngt_stf_* RotStates": _PURE,
        f"Member Points initial_twist order_elem BldFile UsePitchAct NNodeOuts OutNd {_OUTPUT}": _PURE,
    },
    "BeamDynBlade": {
        "mu?": _TIME,
        "Sections": Law("6 × 6 matrices, as the blade's stiffness and mass"),
        "damp_type n_modes zeta": _PURE,
    },
    "AeroDyn": {
        "TwrDiam": _law("m", tower_diameter=1),
        "TwrElev": Law("m, along the new tower"),
        "tau1_const": _TIME,
        "NacArea": _law("m²", radius=2),
        "NacDragAC": _LENGTH,
        "VolHub HubCenBx VolNac NacCenB": _no_law("m³, m", lambda inputs: inputs["Buoyancy"]),
        "AA_InputFile": _no_law("a file", lambda inputs: inputs["CompAA"]),
        "OLAFInputFileName": _no_law("a file", lambda inputs: inputs["Wake_Mod"] == 3),
        "TFinFile": _no_law("a file", lambda inputs: inputs["TFinAero"]),
        "DTAero AirDens KinVisc SpdSound Patm Pvap": _RUN,
        "*Mod TwrPotent TwrShadow TwrAero FrozenWake CavitCheck Buoyancy NacelleDrag CompAA Skew* SectAvg*": _PURE,
        "TipLoss HubLoss TanInd ?IDrag IndToler MaxIter AoA34 FLookup IntegrationMethod UA*Rad InCol_*": _PURE,
        f"AFNames UseBlCm ADBlFile(?) NacCd TFinAero TwrC? TwrTI N??Outs ??OutNd {_OUTPUT}": _PURE,
    },
    "AeroDynBlade": {
        "BlSpn BlCrvAC BlSwpAC BlChord BlCenB?": _LENGTH,
        "BlCrvAng BlTwist BlAFID t_c BlCb BlCp? BlCa?": _PURE,
    },
    "ServoDyn": {
        "SpdGenOn VS_RtGnSp GenSpd_* PtchRate_* PitManRat(?)": _RATE,
        "VS_RtTq HSSBrTqF GenTrq_*": _TORQUE,
        "VS_Rgn2K Gain_OM": _SQUARE_LAW,
        "GenPwr_Dem": _POWER,
        "YawSpr PitSpr(?)": _law("N m/rad", nacelle_mass=1, radius=2, speed=2),
        "YawDamp PitDamp(?)": _YAW_DAMPER,
        "SIG_* TEC_*": _no_law("of an induction generator", lambda inputs: inputs["VSContrl"] == 0),
        "HSSBrDT": _no_law("s", lambda inputs: inputs["HSSBrMode"] == 1),
        "YawManRat": _no_law("deg/s", lambda inputs: inputs["TYawManS"] < _NEVER),
        "BPCutoff": _no_law("Hz", lambda inputs: inputs["BPCutoff"] < 100),
        "DT DLL_DT TPCOn TYCOn T???ManS* TimGenO? THSSBrDp TStart": _RUN,
        "*Mode *mode VSContrl GenModel GenEff GenTiSt? VS_SlPc PitNeut(?) BlPitchF(?) YawNeut NacYaw* AfC_*": _PURE,
        f"?StCfiles DLL_FileName DLL_InFile DLL_ProcName DLL_Ramp Ptch_* {_OUTPUT}": _PURE,
    },
    "ROSCO": {
        "F_FlCornerFreq F_FlpCornerFreq": Law("rad/s, -", parts=(_RATE, _PURE)),
        "*CornerFreq* F_NotchFreqs F_YawErr F_FlHighPassFreq PRC_LPF_Freq OL_BP_FiltFreq": _RATE,
        "PC_M??Rat SD_MaxPitchRate Y_Rate AWC_freq": _RATE,
        "PC_RefSpd VS_RefSpd VS_MinOMSpd VS_FBP_Omega PRC_GenSpeeds": _RATE,
        "SU_RotorSpeedThresh SD_MaxGenSpd TRA_ExclSpeed TRA_ExclBand": _RATE,
        "TRA_RateLimit": _law("rad/s²", speed=2),
        "VS_ArSatTq VS_M??Tq VS_RtTq VS_FBP_Tau": _TORQUE,
        "VS_MaxRat SD_MaxTorqueRate": _law("N m/s", torque=1, speed=1),
        "VS_Rgn2K": _SQUARE_LAW,
        "VS_RtPwr": _POWER,
        "VS_KP": _law("N m s/rad", drivetrain=1, speed=1),
        "VS_KI": _law("N m/rad", drivetrain=1, speed=2),
        "RP_Gains": Law(
            "N m/rad, its integral and derivative, s",
            parts=(*(_law("", drivetrain=1, speed=n) for n in (2, 3, 1)), _TIME),
        ),
        "Y_IPC_KP": _PURE,  # this loop acts on the yaw error, and not on a moment
        "Y_IPC_KI": _RATE,
        "IPC_KP Flp_Kp": _law("rad/(N m)", torque=-1),
        "IPC_KI Flp_Ki": _law("rad/(N m s)", torque=-1, speed=1),
        "IPC_Vramp VS_FBP_U PRC_WindSpeeds WE_FOPoles_v PS_WindSpeeds Fl_U Y_uSwitch": _WIND,
        "WE_BladeRadius WE_Gamma": _LENGTH,
        "WE_Jtot": _law("kg m²", drivetrain=1),
        "WE_FOPoles": _law("1/s", torque=1, speed=-1, drivetrain=-1),
        "PC_GS_KP PC_GS_KI": Law("tuned anew"),
        "PC_GS_KD": _law("s²", speed=-2),
        "PC_GS_TF": _TIME,
        "FA_KI": _law("rad s/m", wind=-1),
        "Fl_Kp": _law("s, or s/m", feedback=1, wind=-1),
        "AWC_CntrGains": _no_law("of the wake loop", lambda inputs: inputs.get("AWC_Mode", 0) > 2),
        "OL_Filename": _no_law("a file", lambda inputs: inputs.get("OL_Mode")),
        "DLL_FileName DLL_InFile": _no_law("a file", lambda inputs: inputs.get("Ext_Mode")),
        "DT_Out SU_*Time SU_*Duration SD_Time* SD_StageTime PF_TimeStuck ZMQ_UpdatePeriod CC_ActTau": _RUN,
        "*Mode *_n *_N *_Ind Ind_* *Index LoggingLevel Ext_Interface Echo F_LPFType F_NumNotchFilts": _PURE,
        "F_LPFDamping F_NotchBeta* PA_Damping VS_ConstPower VS_FBP VS_GenEff VS_TSRopt SS_??Gain PRC_Comm": _PURE,
        "PC_GS_angles *Pit PC_Switch *IntSat IPC_aziOffset PRC_R_* PRC_Pitch_Table PS_BldPitchMin": _PURE,
        "WE_CP WE_GearboxRatio WE_RhoAir Perf* Y_ErrThresh Y_MErrSet SU_LoadStages Flp_Angle PF_Offsets": _PURE,
        "SD_Enable* SD_MaxYawError SD_Method SD_StagePitch AWC_* DLL_ProcName ZMQ_CommAddress ZMQ_ID": _PURE,
    },
}


@cache
def law_of(kind: str, name: str) -> Law | None:
    """How an input or a table column scales, or None where the table does not know it."""
    for names, law in TURBINE_DIMENSIONS[kind].items():
        if any(fnmatchcase(name, pattern) for pattern in names.split()):
            return law
    return None
