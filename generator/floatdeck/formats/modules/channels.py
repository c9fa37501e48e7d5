"""The output channels that each version of OpenFAST has, and what became of the retired ones."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.model.findings import Finding, Severity, note
from floatdeck.model.values import Inputs

_NODES = "BldNd_OutList"
_MOTION = "(Surge|Sway|Heave|Roll|Pitch|Yaw)"
_SHOWN = 12  # names in a message


class _Names(NamedTuple):
    """Patterns apart by spaces, in any letter case: # is 1 to 9, @ a blade and ~ an axis."""

    patterns: str
    since: float = 0.0
    until: float = float(VERSIONS[-1])


# A version stands for its last release. Names that ended before 3.5 and have no heir are `until` 3.4.
_KNOWN = {
    ("ElastoDyn", "OutList"): (
        _Names(
            "Q(D2?)?_(B@(E1|F[12])|T(FA|SS)[12]|[RT]Frl|DrTr|GeAz|Teet|Yaw|Sg|Sw|Hv|[RPY])"
            " (OoP|IP|Twst|Roll|Ptch)Defl@ Tip(D~[bc]|(AL|RD)~b|RDzc|2Twr|Clrnc)@ TwrClrnc@"
            " Spn#(AL|[FM]L|[TR]D)~b@ Root([FM]~[bc]|M(Edg|Flp|IP|OoP))@ Bld?Pitch@ PtchPMz[bc]@"
            " Azimuth (Rot|Gen)(Speed|Accel) Rot(Pwr|Thrust|Torq) RotTeet[PVA] Teet([PVA]ya|Defl)"
            " LSS(Tip|Gag)[PVA](x[as])? LSS(Gag[FM]~|TipM[yz])[as] LSShft((F~|Mx)[as]|Pwr|Tq)"
            " HSShft([VA]|Pwr|Tq) HSSBrTq (Rot|Tail)Furl[PVA]? [RT]FrlBrM NcIMU[TR][VA]~s"
            " NacYaw[PVA]? Yaw([PVA]z[np]|Pos|Rate|Accel) YawBr([FM]~[np]|[TR][VA]~p|TD~[ipt]|RD~t)"
            " TTDsp(FA|SS|Ax|Roll|Ptch|Twst) TwrTpTD~i TwHt#(([AFM]L|[TR]D)~t|[TR]P~i) TwrBs[FM]~t"
            f" Ptfm({_MOTION}|(T[DVA]|R[VA])~[it]|RD~i)"
        ),
        _Names(
            "(Tip|Spn#)ALg~b@ TwHt#ALg~t NcIMUTAg~s YawBrTAg~p PtfmTAg~[it] d?OmegaYF YawFriM(om|fp|z)",
            since=4.0,
        ),
        _Names("BldP(Rate|Acc)@", since=5.0),
    ),
    ("ElastoDyn", _NODES): (_Names("(AL?|RD?|TD)~ [FM](L~(NT)?|~L?) U~b"),),
    ("BeamDyn", "OutList"): (
        _Names("Root[FM]~r (Tip|N#)[TR](D~r|V~g|A~l) N#[DP]?[FM]~l"),
        _Names("RootApplied[FM]~[gr]", since=4.0),
        _Names("PAngInp P(Ang|Rat|Acc)Act", until=4.2),
    ),
    ("BeamDyn", _NODES): (
        _Names(
            "[FM]~[blr] [FM]F[bcdgi]~[lr] (D[FM]|[TR]A)~[lr] P[FM]~l [TR]D~r [TR]V~[glr]"
            " Abs~[gr] P~[bg] [AQ]~[bl] U~b [VW]~[bgl]"
        ),
    ),
    ("AeroDyn", "OutList"): (
        _Names(
            "Rt(Aero|Fld)(C[pqt]|Pwr|[FM]~[hi]) RtFld[FM]~g Rt(Area|Skew|Speed|TSR|VAvg~h) DBEMTau1"
            " B[1-4](Aero|Fld)(Pwr|[FM]~i?) B@(Azimuth|Pitch) (Hb|Nc)[FM]b~"
            " B@N#((VUnd|STV|VDis)~|VInd[xy]|VRel|DynP|Re|Mm?|(Ax|Tn)Ind|Alpha|Theta|Phi|Curve|Clrnc|Gam)"
            " B@N#([CF][ldxynt]|Cm|[FM]b[nts]|CpMin|SigCr|SgCav)"
            " TwN#((VUnd|STV|[FM]b)~|Fd[xy]|VRel|DynP|Re|M) TF(Alpha|Mach|Re|VRel|([FM]|STV|V(Ind|Rel|Und))~i)"
        ),
        _Names("Nc[FM](d~|~i)", since=4.0),
    ),
    ("AeroDyn", _NODES): (
        _Names(
            "(VUnd|STV|VDis)~[ailp]? VInd([xy]|~[ailp]) V[xy] VRel Ui[nrt] DynP Re Mm? Alpha Theta (Geom)?Phi"
            " Chi Toe Curve Clrnc Gam CpMin SigCr SgCav [CF][ldxynt] Cm (C[mx]|Fx|Mz)a [FM]~[ilp]"
            " [FM]b([nts]|~[ailp]) (Ax|Tn)Ind(_qs)? (C[ldm]|BEM_(CT|F|kp?))_qs UA_(Flag|x[1-5]) Debug[1-3]"
        ),
    ),
    ("InflowWind", "OutList"): (_Names("Wind(#|Hub|Disk)(Vel(~|XY|Mag)|AngXY) Wind#Acc~ WindMeas[1-5]"),),
    ("ServoDyn", "OutList"): (
        _Names(
            "Bl(PitchC|AirFlC|Flap)@ Gen(Pwr|Tq) HSSBrTqC YawMom(Com)?"
            " ([NTS]StC[1-4]|BStC[1-4]_B[1-4])_(~QD?|[FM]~[il])"
        ),
        _Names("Bl(PitchM|PRateC)@", since=5.0),
    ),
    ("SeaState", "OutList"): (_Names("Wave#El(ev|v[12]) F(Vel|Acc|AccMCF)#~i FDynP#"),),
    ("HydroDyn", "OutList"): (
        _Names(
            f"(PRP|B#)({_MOTION}|[TR][VA]~i) (Hydro|B#(Add|HdS|Rdt))[FM]~i B#Wvs[FM][12]?~i"
            " (J#|M#N#)(DynP|((ST)?[VA]|F([DI]|A[GM]|MG)|[FM]BF?|MAG)~i) M#N#([FM]AF|MMG)~i"
        ),
        _Names("J#WaveEl(ev|v[12])", since=4.0),
        _Names(r"B#ADOF#\d?([DVA]|Add|HdS|Rdt|Wvs)", since=5.0),
        _Names("Wave#El(ev|v[12])", until=3.5),
        _Names("M#N#FA~i", until=3.4),
    ),
}
_HEIRS = {
    ("AeroDyn", "OutList"): {"(RtAero|B[1-4]Aero|B[1-4]Fld)([FM]~)g": r"\1\2i"},
    ("AeroDyn", _NODES): {"(C[ldm])_Static": r"\1_qs"},
    ("ServoDyn", "OutList"): {"([NT])TMD(_[XY]QD?)": r"\1StC1\2"},
    ("HydroDyn", "OutList"): {
        "Add([FM]~i)": r"B1Add\1",
        "HdrStc([FM]~i)": r"B1HdS\1",
        "Rdtn([FM]~i)": r"B1Rdt\1",
        "Waves([FM][12]?~i)": r"B1Wvs\1",
        f"WRP({_MOTION}|[TR][VA]~i)": r"PRP\1",
    },
}
# MoorDyn has no list. It takes a name apart, and of the object's word it looks at the first letter alone.
_QUANTITY = "([PVAFM]~|R[VA]?~|T(en)?[AB]?|Sub)"
_MOORDYN = {
    "Lines": rf"(?:Fair|Anch)Ten(\d+).* L[a-z]*(\d+)([a-z]+\d+|N[AB])?{_QUANTITY}",
    "Points": rf"[PC][a-z]*(\d+){_QUANTITY}",
    "Rods": rf"R[a-z]*(\d+)([a-z]+\d+|N[AB])?{_QUANTITY}",
    "Bodies": rf"B[a-z]*(\d+){_QUANTITY}",
}
# These warn of a name that they lack, and run on. The other modules stop.
_LENIENT = ("SeaState", "HydroDyn", "MoorDyn")


class _Lacked(NamedTuple):
    """A name that a version does not have. It is renamed if it has an `heir`, else `kept` or dropped."""

    name: str
    heir: str = ""
    kept: bool = False


@cache
def _compiled(patterns: str) -> re.Pattern[str]:
    spelled = str.maketrans({" ": "|", "#": "[1-9]", "@": "[1-3]", "~": "[xyz]"})
    return re.compile(patterns.translate(spelled), re.IGNORECASE | re.ASCII)


def _readings(kind: str, key: str, name: str) -> list[tuple[str, str]]:
    """The ways to take `name` as a sign and a channel. A leading m is a minus only where it is not the name's own."""
    signed = name.startswith(tuple("-_mM")) and (key != _NODES or kind == "AeroDyn")
    return [("", name), (name[0], name[1:])] if signed else [("", name)]


def _lacked(kind: str, key: str, name: str, version: float) -> _Lacked | None:
    readings = _readings(kind, key, name)

    def among(names: _Names) -> bool:
        return any(_compiled(names.patterns).fullmatch(bare) for _, bare in readings)

    if any(among(names) for names in _KNOWN[kind, key] if names.since <= version <= names.until):
        return None
    for old, new in _HEIRS.get((kind, key), {}).items():
        for sign, bare in readings:
            if found := _compiled(old).fullmatch(bare):
                return _Lacked(name, sign + found.expand(new))
    return _Lacked(name, kept=kind in _LENIENT and not any(map(among, _KNOWN[kind, key])))


def _lacked_by_moordyn(mooring: Inputs, name: str) -> _Lacked | None:
    for table, patterns in _MOORDYN.items():
        if found := _compiled(patterns).fullmatch(name):
            number = int(next(group for group in found.groups() if group))
            # MoorDyn looks a line up before it checks the number, so one that is not there is not safe to keep.
            return None if 1 <= number <= len(mooring.table(table)) else _Lacked(name)
    return _Lacked(name, kept=not _stops("MoorDyn", name))


def _stops(kind: str, name: str) -> bool:
    return kind not in _LENIENT or (kind == "MoorDyn" and name.lower() in ("fairten", "anchten"))


def _faults(inputs: Inputs, version: str) -> Iterator[tuple[str, list[_Lacked]]]:
    """Each list that holds names which `version` lacks, with those names."""
    for key in ("OutList", _NODES):
        names = dict.fromkeys(inputs.get(key, ()))
        if key == _NODES and inputs.kind != "BeamDyn" and inputs.get("BldNd_BladesOut", 0) <= 0:
            continue  # OpenFAST does not look at the list
        if inputs.kind == "MoorDyn":
            judged = [_lacked_by_moordyn(inputs, name) for name in names]
        elif (inputs.kind, key) in _KNOWN:
            judged = [_lacked(inputs.kind, key, name, float(version)) for name in names]
        else:
            continue
        if lacked := [one for one in judged if one]:
            yield key, lacked


def _mended(names: tuple[str, ...], lacked: list[_Lacked]) -> tuple[str, ...]:
    changed, listed, mended = {one.name: one for one in lacked}, {name.lower() for name in names}, []
    for name in names:
        one = changed.get(name)
        if one is None or one.kept:
            mended.append(name)
        elif one.heir and one.heir.lower() not in listed:
            mended.append(one.heir)
            listed.add(one.heir.lower())
    return tuple(mended)


def _listed(names: list[str]) -> str:
    more = f" and {len(names) - _SHOWN} more" if len(names) > _SHOWN else ""
    return ", ".join(names[:_SHOWN]) + more


def _hint(kind: str, lacked: list[_Lacked]) -> str:
    sea = _compiled(_KNOWN["SeaState", "OutList"][0].patterns)
    moved = kind == "HydroDyn" and any(sea.fullmatch(one.name.lstrip("-_mM")) for one in lacked)
    return " From 4.0 on, the waves' channels belong in SeaState's list." if moved else ""


def with_known_channels(inputs: Inputs, version: str) -> tuple[Inputs, list[Finding]]:
    """One module's inputs with retired channels renamed, and without those that `version` does not have.

    A name that no version has is kept where OpenFAST only warns of it, so that the output keeps its columns.
    """
    faults = dict(_faults(inputs, version))
    if not faults:
        return inputs, []
    lacked = [one for found in faults.values() for one in found]
    done = {
        "Renamed": [f"{one.name} to {one.heir}" for one in lacked if one.heir],
        "Dropped": [one.name for one in lacked if not (one.heir or one.kept)],
        "Kept, since it only warns of them": [one.name for one in lacked if one.kept],
    }
    message = (
        f"{inputs.kind} lists output channels that OpenFAST {version} does not have."
        + "".join(f" {what}: {_listed(names)}." for what, names in done.items() if names)
        + _hint(inputs.kind, lacked)
    )
    mended = inputs.updated({key: _mended(inputs[key], found) for key, found in faults.items()})
    return mended, [note("translated-channel", message, inputs.origin(next(iter(faults))))]


def channel_findings(inputs: Inputs, version: str) -> list[Finding]:
    """The channels of one module that the deck's own version lacks. Versions before 3.5 are not judged."""
    findings = []
    for key, lacked in _faults(inputs, version) if version in VERSIONS else ():
        names = _listed([one.name + (f" (now {one.heir})" if one.heir else "") for one in lacked])
        severity: Severity
        if not any(_stops(inputs.kind, one.name) for one in lacked):
            severity, effect = "note", "It warns, runs on and records nothing for them."
        elif version == "3.5" and inputs.kind == "AeroDyn" and all(one.heir for one in lacked):
            severity, effect = "warning", "3.5.0 still has the old names, and its later releases stop."
        else:
            severity, effect = "error", "It stops before the first step."
        mends = "" if all(one.kept for one in lacked) else ", or let floatdeck convert rename or drop them"
        message = (
            f"{inputs.kind}'s {key} has channels that OpenFAST {version} does not have for this deck: {names}."
            f" {effect} Correct or remove them{mends}.{_hint(inputs.kind, lacked)}"
        )
        findings.append(Finding(severity, "unknown-channel", message, *inputs.origin(key)))
    return findings


def with_comparable_channels(inputs: Inputs, version: str) -> Inputs:
    """The channels under today's names. A name that stops the deck's own version is a fault, and stays to be seen."""
    if version not in VERSIONS:
        return with_known_channels(inputs, VERSIONS[0])[0]
    return with_known_channels(inputs, version)[0] if inputs.kind in _LENIENT else inputs
