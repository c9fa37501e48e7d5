"""The one table of dimensions: every floater input, its unit, and its power of the length scale.

Scaling, the diff and docs/conventions.md all read it. Water density and gravity are held fixed.
"""

from __future__ import annotations

from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from typing import Literal

from floatdeck.model.values import Inputs


@dataclass(frozen=True)
class Dimension:
    """`power` is a Froude exponent, "site" for what belongs to the place, or "none" for a pure number.

    In a matrix the power rises by `per_moment` in a moment's row and by `per_rotation` in a rotation's column.
    """

    unit: str
    power: float | Literal["site", "none"]
    per_moment: int = 0
    per_rotation: int = 0

    def power_at(self, row: int = 0, column: int = 0) -> float:
        if isinstance(self.power, str):
            return 0.0
        return self.power + self.per_moment * (row % 6 >= 3) + self.per_rotation * (column % 6 >= 3)


_PURE = Dimension("-", "none")
_ANGLE = Dimension("deg", "none")
_DENSITY = Dimension("kg/m³", "none")
_LENGTH = Dimension("m", 1)
_AREA = Dimension("m²", 2)
_VOLUME = Dimension("m³", 3)
_MASS = Dimension("kg", 3)
_INERTIA = Dimension("kg m²", 5)
_TIME = Dimension("s", 0.5)
_FREQUENCY = Dimension("Hz", -0.5)
_FORCE = Dimension("N", 3)
_SPRING = Dimension("N/m", 2)
_DAMPER = Dimension("N s/m", 2.5)
_FRICTION_LAW = 4  # the semi-active law whose high and low "damping" are forces

_LINE_COMMON = {
    "Diam X Y Z UnstrLen": _LENGTH,
    "MassDen": Dimension("kg/m", 2),
    "EA": _FORCE,
    "M": _MASS,
    "V": _VOLUME,
}

# Names are separated by spaces; * and ? are wildcards. A table's columns stand under their own names.
DIMENSIONS: dict[str, dict[str, Dimension]] = {
    "Platform": {
        "PtfmCM?t PtfmRef?t TowerBsHt PtfmSurge PtfmSway PtfmHeave": _LENGTH,
        "PtfmMass": _MASS,
        "Ptfm?Iner Ptfm??Iner": _INERTIA,
        "PtfmRoll PtfmPitch PtfmYaw": _ANGLE,
        "Ptfm*DOF": _PURE,
    },
    "HydroDyn": {
        "PtfmRef?t PtfmCOB?t Joint?i PropD PropA PropB PropThck MDivSize Dpth FillFSLoc": _LENGTH,
        "PtfmVol0": _VOLUME,
        "RdtnTMax": _TIME,
        "ExctnCutOff PtfmYCutOff AxVnCOff VnCOffA VnCOffB": _FREQUENCY,
        "AddF0": Dimension("N, N m", 3, 1, 0),
        "AddCLin": Dimension("N/m to N m/rad", 2, 1, 1),
        "AddBLin": Dimension("N s/m to N m s/rad", 2.5, 1, 1),
        "AddBQuad": Dimension("N s²/m² to N m s²/rad²", 2, 1, 2),
        "WAMITULEN": Dimension("m", "none"),
        "RdtnDT": Dimension("s", "none"),
        "MGDpth MGThck": Dimension("m", "site"),
        "MGDens": Dimension("kg/m³", "site"),
        "FillDens": _DENSITY,
        "PtfmRefY PtfmRefztRot MSpinOrient": _ANGLE,
        "AxCd AxCa AxCp AxFDMod AxFDLoFSc FDMod FDLoFSc? Simpl* DpthC* DpthAx* MemberC* MemberAx*": _PURE,
        "AxCoefID JointID JointAxID JointOvrlp PropSetID MemberID MJointID? MPropSetID? FillMList": _PURE,
        "PotMod ExctnMod ExctnDisp PtfmYMod NExctnHdg RdtnMod NBody NBodyMod NAddDOF WaveDisp AMMod": _PURE,
        "HstMod MnDrift NewmanApp DiffQTF SumQTF MSecGeom MCoefMod MHstLMod PropPot": _PURE,
        "Echo NodeLocs NJOutputs JOutLst HDSum OutAll OutSwtch OutFmt OutSFmt OutList": _PURE,
    },
    "MoorDyn": {
        **_LINE_COMMON,
        "X0 Y0 Z0 CG Xa Ya Za Xb Yb Zb": _LENGTH,
        "BA": Dimension("N s", 3.5),
        "EI": Dimension("N m²", 5),
        "Mass": _MASS,
        "I": _INERTIA,
        "Volume": _VOLUME,
        "CdA": _AREA,
        "Fext FailTen": _FORCE,
        "Blin": _DAMPER,
        "Bquad": Dimension("N s²/m²", 2),
        "dtM dtIC TmaxIC dtOut inertialF_rampT FailTime": _TIME,
        "kBot": Dimension("Pa/m", 0),
        "cBot": Dimension("Pa s/m", 0.5),
        "cv": Dimension("N s/m", 2.5),
        "WtrDpth rhoW g WaterKin": Dimension("", "site"),
        "r0 p0 y0": _ANGLE,
        "Cd Ca CdAx CaAx CdEnd CaEnd Cl dF cF CdScaleIC threshIC mu_kT mu_kA mc": _PURE,
        "ID Name Attachment LineType RodType AttachA AttachB NumSegs Outputs Object CSys Point Lines": _PURE,
        "Echo writeLog tScheme inertialF OutSwitch disableOutTime OutList": _PURE,
    },
    "MAP": {
        **_LINE_COMMON,
        "FX FY FZ": _FORCE,
        "ref_position": _LENGTH,
        "ID Name Attachment LineType AttachA AttachB Flags CB CIntDamp Ca Cdn Cdt Options": _PURE,
    },
    "StC": {
        "StC_P_? StC_?_DSP StC_?_PSP StC_?_NSP L_? B_? X Y Z": _LENGTH,
        "area_?": _AREA,
        "StC_?_M StC_Omni_M": _MASS,
        "StC_Z_PreLd F_?": _FORCE,
        "StC_?_K StC_?_KS": _SPRING,
        "StC_?_C StC_?_CS StC_?_C_HIGH StC_?_C_LOW StC_?_C_BRAKE": _DAMPER,
        "rho_?": _DENSITY,
        "area_ratio_? headLossCoeff_? StC_DOF_MODE StC_?_DOF Use_F_TBL StC_CMODE StC_CChan": _PURE,
        "Echo StC_SA_MODE PrescribedForcesCoordSys": _PURE,
    },
}


@cache
def dimension_of(kind: str, name: str) -> Dimension | None:
    """The dimension of an input or a table column, or None where the table does not know it."""
    for names, dimension in DIMENSIONS.get(kind, {}).items():
        if any(fnmatchcase(name, pattern) for pattern in names.split()):
            return dimension
    return None


def dimension_in(inputs: Inputs, name: str) -> Dimension | None:
    """The same, for the inputs whose dimension a switch in their file decides."""
    friction = inputs.kind == "StC" and inputs.get("StC_SA_MODE") == _FRICTION_LAW
    if friction and name.endswith(("_C_HIGH", "_C_LOW")):
        return _FORCE
    return dimension_of(inputs.kind, name)
