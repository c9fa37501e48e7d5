"""The run settings of the built-in decks. An input that is not named here is zero, off or unused."""

from __future__ import annotations

from typing import Any

from floatdeck.formats.syntax.by_label import neutral_inputs
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import INITIAL_MOTIONS, MOTION_SWITCHES
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, Table

NEVER = 9999.9
_BLANK: dict[str, Any] = {
    **dict.fromkeys(("real", "whole", "switch", "token"), 0),
    **dict.fromkeys(("reals", "wholes"), (0,)),
    **{"flag": False, "auto": DEFAULT, "path": UNUSED, "table": Table(), "channels": ()},
}
_FORMATS = {
    "OutFmt": "ES11.4E2",
    "OutSFmt": "A11",
    "TabDelim": True,
    "OutSwtch": 2,
    "OutFile": 1,
    "DecFact": 1,
}


def _each(stem: str, value: Any) -> dict[str, Any]:
    return {f"{stem}({n})": value for n in (1, 2, 3)}


SETTINGS: dict[str, dict[str, Any]] = {
    "OpenFAST": {
        **{
            "AbortLevel": "FATAL",
            "TMax": 300,
            "DT": 0.025,
            "InterpOrder": 2,
            "DT_UJac": 99999,
            "UJacSclFact": 1e6,
        },
        **{
            "CompInflow": 1,
            "SttsTime": 10,
            "ChkptTime": 99999,
            "OutFileFmt": 2,
            "VTK_type": 1,
            "VTK_fps": 10,
        },
        **{"NLinTimes": 1, "LinTimes": (100,), "LinInputs": 1, "LinOutputs": 1},
    },
    "ElastoDyn": {
        **dict.fromkeys(
            ("FlapDOF1", "FlapDOF2", "EdgeDOF", "GenDOF", "TwFADOF1", "TwSSDOF1", *MOTION_SWITCHES), True
        ),
        **{"Method": 3, "NumBl": 3, "BldNodes": 17, "TwrNodes": 20, "GBoxEff": 100},
        "OutList": (
            *INITIAL_MOTIONS,
            "RotSpeed",
            "BldPitch1",
            "RotThrust",
            "TTDspFA",
            "TTDspSS",
            "OoPDefl1",
            "TwrBsMxt",
            "TwrBsMyt",
            "RootMyc1",
        ),
    },
    "ElastoDynTower": {
        **{f"{key}({n})": 1.0 for key in ("TwrFADmp", "TwrSSDmp", "FAStTunr", "SSStTunr") for n in (1, 2)},
        **dict.fromkeys(
            ("AdjTwMa", "AdjFASt", "AdjSSSt", "TwFAM1Sh(2)", "TwFAM2Sh(3)", "TwSSM1Sh(2)", "TwSSM2Sh(3)"), 1.0
        ),
    },
    "ElastoDynBlade": dict.fromkeys(
        (
            "BldFlDmp(1)",
            "BldFlDmp(2)",
            "BldEdDmp(1)",
            "FlStTunr(1)",
            "FlStTunr(2)",
            "AdjBlMs",
            "AdjFlSt",
            "AdjEdSt",
        ),
        1.0,
    ),
    "AeroDyn": {
        **dict.fromkeys(("TwrAero", "TipLoss", "HubLoss", "TanInd", "AIDrag", "TIDrag", "FLookup"), True),
        **{"Wake_Mod": 1, "TwrPotent": 1, "Skew_Mod": 1, "MaxIter": 200, "DBEMT_Mod": 0, "AoA34": False},
        **{"InCol_Alfa": 1, "InCol_Cl": 2, "InCol_Cd": 3, "OutList": ("RtFldFxh", "RtTSR")},
    },
    "InflowWind": {
        **{"WindType": 1, "HWindSpeed": 14, "PLexp": 0.14, "NWindVel": 1, "OutList": ("Wind1VelX",)},
        **dict.fromkeys(("nx", "ny", "nz", "dx", "dy", "dz", "SFx", "SFy", "SFz", "Z0"), 1),
    },
    "ServoDyn": {
        **_each("TPitManS", NEVER),
        **_each("PitManRat", 2),
        **dict.fromkeys(("TimGenOf", "SpdGenOn", "THSSBrDp", "TYCOn", "TYawManS", "BPCutoff"), NEVER),
        **{
            "GenModel": 1,
            "GenEff": 94.4,
            "GenTiStr": True,
            "GenTiStp": True,
            "YawManRat": 0.3,
            "OutList": ("GenPwr", "GenTq"),
        },
    },
    "SeaState": {
        **{
            "WaveMod": 2,
            "WaveTMax": 600,
            "WaveDT": 0.25,
            "WaveHs": 2.5,
            "WaveTp": 9,
            "WvLowCOff": 0.3,
            "WvHiCOff": 2.5,
        },
        **{
            "WaveDirSpread": 1,
            "WaveNDir": 1,
            "WaveSeed(1)": 271828,
            "WaveSeed(2)": "RANLUX",
            "WaveNDAmp": True,
        },
        **{
            "WvHiCOffD": 1,
            "WvLowCOffS": 0.5,
            "WvHiCOffS": 3,
            "CurrNSRef": 20,
            "NWaveElev": 1,
            "OutList": ("Wave1Elev",),
        },
    },
    "HydroDyn": {
        "PotFile": (UNUSED,),
        "AddF0": ((0,),) * 6,
        **dict.fromkeys(("AddCLin", "AddBLin", "AddBQuad"), ((0,) * 6,) * 6),
    },
}


def inputs_of(kind: str, title: str, values: dict[str, Any]) -> Inputs:
    fields = [
        field
        for field in layout(kind).values()
        if "5.0" in field.labels and field.neutral is None and not field.optional
    ]
    blank = {
        field.key: _FORMATS.get(field.key, _BLANK.get(field.type))
        for field in fields
        if field.type != "count"
    }
    return neutral_inputs(Inputs(kind, {**blank, **SETTINGS.get(kind, {}), **values}, title))
