"""How each release of OpenFAST, back to FAST 8.16, takes the lines of a file.

The templates spell the layouts from 3.5 on. An older layout is spelled here, by how it differs from the next newer
one. The facts are from the routines that read each file, at the tags v0.1.0 (FAST 8.16's layout) to v3.5.0.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache

from floatdeck.formats.syntax.input_line import LISTS
from floatdeck.formats.syntax.layout import VERSIONS, Field, layout, line_order

Slots = tuple[Field | None, ...]  # None is a heading

# The release from which a file's labels are checked. Its remarks and blank lines are dropped from then on.
_CHECKED_SINCE = {
    "InflowWind": 2.5,
    "AeroDyn": 2.6,
    "ServoDyn": 3.0,
    "StC": 3.0,
    "HydroDyn": 3.1,
    "SeaState": 4.0,
}
_FILTERED_SINCE = {**_CHECKED_SINCE, "ElastoDynBlade": 4.0}
_HEADING = "-"


@dataclass(frozen=True)
class _Older:
    """The layout up to `release`. A section that loses all its lines loses its heading too."""

    release: str
    lacks: str = ""
    has: dict[str, str] = field(default_factory=dict)  # further lines, by the input that they follow


_FAST_8 = "0.1"
_OLDER = {
    "OpenFAST": (
        _Older("3.0", "MHK Gravity AirDens WtrDens KinVisc SpdSound Patm Pvap WtrDpth MSL2SWL"),
        _Older("2.3", "CalcSteady TrimCase TrimTol TrimGain Twr_Kdmp Bld_Kdmp"),
    ),
    "ElastoDyn": (_Older("3.0", has={"DT": "- Gravity"}),),
    "BeamDyn": (
        _Older(
            "1.0",
            "QuasiStaticInit load_retries tngt_stf_fd tngt_stf_comp tngt_stf_pert tngt_stf_difftol RotStates",
            {"Echo": "analysis_type"},
        ),
    ),
    "InflowWind": (
        _Older(
            "3.4",
            "VelInterpCubic SensorType NumPulseGate PulseSpacing NumBeam FocalDistanceX FocalDistanceY"
            " FocalDistanceZ RotorApexOffsetPos URefLid MeasurementInterval LidRadialVel ConsiderHubMotion",
        ),
        _Older("2.4", "VFlowAng"),
        _Older("2.3", "XOffset"),
    ),
    "AeroDyn": (
        _Older("3.3", "Buoyancy VolHub HubCenBx VolNac NacCenB TFinAero TFinFile"),
        _Older("3.0", "UAStartRad UAEndRad", {"Pvap": "FluidDepth"}),
        _Older("2.5"),
        _Older("2.3", "CompAA AA_InputFile OLAFInputFileName"),
        _Older("2.2", "AFTabMod"),
        _Older("1.0", "SkewRedistrFactor DBEMT_Mod tau1_const"),
        _Older(_FAST_8, "CavitCheck Patm Pvap FluidDepth"),
    ),
    "ServoDyn": (
        _Older("3.0", "AfCmode AfC_Mean AfC_Amp AfC_Phase CCmode"),
        _Older(
            "2.6",
            "NumBStC BStCfiles NumNStC NStCfiles NumTStC TStCfiles NumSStC SStCfiles",
            {"NacYawF": "- CompNTMD NTMDfile CompTTMD TTMDfile"},
        ),
    ),
    "HydroDyn": (
        _Older("3.0"),
        _Older(
            "2.5",
            "ExctnMod RdtnMod RdtnTMax RdtnDT NBody NBodyMod PtfmRefxt PtfmRefyt PtfmRefzt PtfmRefztRot",
            {
                "PtfmCOByt": "ExctnMod RdtnMod RdtnTMax RdtnDT",
                "SumQTF": "- PtfmSgF PtfmSwF PtfmHvF PtfmRF PtfmPF PtfmYF",
            },
        ),
        _Older("2.3", "ExctnMod"),
    ),
}


def drops_remarks(kind: str, release: str) -> bool:
    """Whether OpenFAST takes remarks and blank lines out of the file before it counts the lines."""
    return kind in _FILTERED_SINCE and float(release) >= _FILTERED_SINCE[kind]


def checks_label(kind: str, due: Field, release: str) -> bool:
    """Whether OpenFAST stops at a wrong label. It never looks at those of lists and blade files."""
    checked = kind in _CHECKED_SINCE and float(release) >= _CHECKED_SINCE[kind]
    return checked and due.type not in LISTS and not due.key.startswith("ADBlFile")


def without(slots: Slots, keys: list[str]) -> Slots:
    kept: list[Field | None] = []
    for slot, following in zip(slots, (*slots[1:], None), strict=True):
        if slot is None or slot.key not in keys:
            kept.append(slot)
        elif following is None and kept[-1] is None:
            kept.pop()
    return tuple(kept)


def _older(kind: str, newer: Slots, older: _Older) -> Slots:
    slots: list[Field | None] = []
    for slot in without(newer, older.lacks.split()):
        slots.append(slot)
        for key in older.has.get(slot.key, "").split() if slot else ():
            slots.append(None if key == _HEADING else layout(kind).get(key) or Field("retired", key))
    return tuple(slots)


@cache
def layouts(kind: str) -> dict[str, Slots]:
    """What stands on each line, by the last release that has that layout. The newest comes first."""
    found = {version: line_order(kind, version) for version in reversed(VERSIONS)}
    slots = found[VERSIONS[0]]
    for older in _OLDER.get(kind, ()):
        slots = found[older.release] = _older(kind, slots, older)
    return found
