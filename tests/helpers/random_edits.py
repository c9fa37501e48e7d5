"""Seeded edits of switches and times, each valid by itself in the versions that it lists."""

import random
from itertools import permutations

from scenarios import STATES, VERSIONS, Scenario, each_blade

ALL, OLD, FROM_4, NEWEST = VERSIONS, ("3.5",), ("4.1", "5.0"), ("5.0",)
FLAG = (True, False)
TIMES = (3, 7.5, 12, 20)
FREEDOMS = (
    *("FlapDOF1", "FlapDOF2", "EdgeDOF", "TwFADOF1", "TwSSDOF1"),
    *("PtfmSgDOF", "PtfmSwDOF", "PtfmHvDOF", "PtfmRDOF", "PtfmPDOF", "PtfmYDOF"),
)
_YAW_DRIVE = {"ElastoDyn.YawDOF": True, "ServoDyn.YawSpr": 4e9, "ServoDyn.YawDamp": 4e7}
_TORQUE_LAW = {"VSContrl": 1, "VS_RtGnSp": 450, "VS_RtTq": 40_000, "VS_Rgn2K": 0.05, "VS_SlPc": 10}


def _in(module, **choices):
    return {f"{module}.{key}": value for key, value in choices.items()}


def _apart(versions, module, **choices):
    return [(versions, _in(module, **{key: value})) for key, value in choices.items()]


# Each edit: its versions, and its inputs. A tuple is a choice.
EDITS = [
    *_apart(ALL, "main", InterpOrder=(1, 2), NumCrctn=(1,), Gravity=(9.7,), AirDens=(1.1, 1.3)),
    (NEWEST, _in("main", ModCoupling=(2, 3), RhoInf=(0, 0.5, 1), MaxConvIter=20)),
    *_apart(ALL, "ElastoDyn", **dict.fromkeys(FREEDOMS, FLAG), Method=(1, 2), Azimuth=(40, 200)),
    *_apart(ALL, "ElastoDyn", NacYaw=(-8, 12), GBoxEff=(95,), OoPDefl=(2,), TTDspSS=(0.2,), PtfmYaw=(1, -2)),
    (ALL, {"ElastoDyn.BlPitch(2)": (5, 20)}),
    (FROM_4, _YAW_DRIVE | _in("ElastoDyn", YawFrctMod=1, M_CSmax=(1e6, 1e7), M_CD=1e6)),
    *_apart(ALL, "ServoDyn", TPCOn=TIMES, TimGenOn=TIMES, TimGenOf=TIMES, PCMode=(0,), GenEff=(90,)),
    *_apart(ALL, "ServoDyn", BPCutoff=(0.5, 2), GenTiStp=(False,), Ptch_Cntrl=(0,)),
    (ALL, _in("ServoDyn", DLL_DT=(0.05, 0.1), DLL_Ramp=FLAG)),
    (ALL, _in("ServoDyn", GenTiStr=False, SpdGenOn=(200, 450))),
    (ALL, _in("ServoDyn", **_TORQUE_LAW)),
    (ALL, _in("ServoDyn", HSSBrMode=1, THSSBrDp=TIMES, HSSBrDT=0.6, HSSBrTqF=30_000)),
    (ALL, _in("ServoDyn", **{"TPitManS(2)": TIMES, "BlPitchF(2)": (0, 25), "PitManRat(2)": (1, 4)})),
    (ALL, _YAW_DRIVE | _in("ServoDyn", TYawManS=TIMES, YawManRat=(0.3, 1), NacYawF=(-10, 15))),
    (ALL, _YAW_DRIVE | _in("ServoDyn", YawNeut=(0, 0.5))),
    (NEWEST, {"ServoDyn.TPCOn": TIMES} | each_blade("ServoDyn.PitNeut", 15)),
    *_apart(ALL, "AeroDyn", TwrPotent=(0, 2), TwrShadow=(1, 2), TwrAero=(False,), TipLoss=(False,)),
    *_apart(ALL, "AeroDyn", HubLoss=(False,), TanInd=(False,), AIDrag=(False,), TIDrag=(False,)),
    *_apart(OLD, "AeroDyn", SkewMod=(0, 1), SkewModFactor=(1.0,)),
    (OLD, _in("AeroDyn", WakeMod=(0, 2), DBEMT_Mod=(1, 2, 3))),
    (OLD, _in("AeroDyn", AFAeroMod=2, UAMod=(2, 3, 4, 5, 6, 7))),
    *_apart(FROM_4, "AeroDyn", Wake_Mod=(0,), DBEMT_Mod=(1, 2, 3), Skew_Mod=(-1, 0), SkewRedistr_Mod=(0,)),
    *_apart(FROM_4, "AeroDyn", BEM_Mod=(2,), SectAvg=(True,), AoA34=(True,)),
    (FROM_4, _in("AeroDyn", UA_Mod=(2, 3, 4, 5, 6, 7), AoA34=True, IntegrationMethod=(3, 4))),
    *_apart(
        ALL, "InflowWind", HWindSpeed=(7, 11, 20), PropagationDir=(-15, 20), VFlowAng=(6,), PLexp=(0, 0.3)
    ),
    *_apart(
        ALL, "SeaState", WaveMod=(0, 1, "1P40", 3), WaveDir=(30, -90), WaveNDAmp=(False,), WavePkShp=(1, 5)
    ),
    *_apart(ALL, "SeaState", WaveDT=(0.1, 0.5), WaveTMax=(60, 200), WvDiffQTF=(True,), WvSumQTF=(True,)),
    (ALL, {"SeaState.WaveSeed(2)": (7, 12345)}),
    (ALL, _in("SeaState", CurrMod=1, CurrSSV0=(0, 0.8), CurrNSV0=(0, 0.4), CurrDIV=0.3, CurrDIDir=(0, 60))),
    (ALL, _in("SeaState", WaveDirMod=1, WaveNDir=5, WaveDirRange=60)),
    (FROM_4, _in("SeaState", WaveStMod=(1, 2, 3))),
    *_apart(ALL, "HydroDyn", ExctnMod=(0,), RdtnMod=(0,), RdtnTMax=(0, 20), NBodyMod=(2, 3)),
    *_apart(FROM_4, "HydroDyn", ExctnDisp=(1, 2), WaveDisp=(1,), AMMod=(1,)),
    *_apart(ALL, "MoorDyn", kBot=(1e6,), cBot=(1e5,), CdScaleIC=(1, 4), TmaxIC=(0, 20), dtIC=(2,)),
    *_apart(ALL, "ROSCO", VS_ControlMode=(1,), WE_Mode=(0, 1), SS_Mode=(0,), PC_ControlMode=(0,)),
]


def random_scenario(generator, count=3):
    source, target = generator.choice(list(permutations(VERSIONS, 2)))
    edits = {}
    for inputs in generator.sample([inputs for versions, inputs in EDITS if source in versions], count):
        edits |= {key: generator.choice(v) if isinstance(v, tuple) else v for key, v in inputs.items()}
    floater, state = generator.choice(("semi", "spar", "tlp")), generator.choice(list(STATES))
    return Scenario(floater, state, source, target, edits)


def random_scenarios(seed):
    """An endless series, the same for the same seed."""
    generator = random.Random(seed)
    while True:
        yield random_scenario(generator)
