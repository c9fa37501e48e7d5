"""Switches of the sea and the hull that are on and do nothing, and outputs that are not what their names say."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.waves import components, wave_model

_DRIFT = ("MnDrift", "NewmanApp", "DiffQTF")
_CUT_AWAY = 0.9  # share of the sea's energy
_OFF_HUB = 0.1  # of the hub's height


def _potential_flow(hydro: Inputs, sea: Inputs, is_tlp: bool) -> Iterator[Finding]:
    if not hydro["ExctnMod"]:
        message = "ExctnMod is 0, so the waves do not load the potential-flow hull. Set it to 1."
        yield warning("no-excitation", message, hydro.origin("ExctnMod"))
    rows = hydro.table("Members")
    acts = "members alone" + ("" if rows else ", and the hull has none")
    if sea["WvDiffQTF"] and not any(hydro[key] for key in _DRIFT):
        message = (
            f"WvDiffQTF is True, but that switch acts on {acts}. With DiffQTF, NewmanApp and MnDrift at 0, the"
            " potential-flow hull has no drift force. Set one of them to the ending of a second-order file."
        )
        yield warning("switch-without-effect", message, sea.origin("WvDiffQTF"))
    if sea["WvSumQTF"] and not hydro["SumQTF"]:
        message = (
            f"WvSumQTF is True, but that switch acts on {acts}. With SumQTF at 0, the potential-flow hull has no"
            " sum-frequency force, which matters to tendons. For that force, set SumQTF to the ending of its file."
        )
        yield (warning if is_tlp else note)("switch-without-effect", message, sea.origin("WvSumQTF"))
    for inputs, key in ((sea, "WaveStMod"), (hydro, "WaveDisp")):
        if inputs.get(key) and not rows:
            message = f"{key} is {inputs[key]}, but that switch acts on {acts}, so it changes no load."
            yield note("switch-without-effect", message, inputs.origin(key))


def _sum_cut_off(hydro: Inputs, sea: Inputs) -> Iterator[Finding]:
    omega, variances = components(sea, 400)
    if not hydro["SumQTF"] or not len(omega):
        return
    low, high = sea["WvLowCOffS"], sea["WvHiCOffS"]
    outside = (2 * omega < low) | (2 * omega > high)
    if variances[outside].sum() > _CUT_AWAY * variances.sum():
        message = (
            f"SumQTF is on, but WvLowCOffS and WvHiCOffS keep only sums from {low:g} to {high:g} rad/s, and the"
            f" sea's lie about {2 * omega[variances.argmax()]:.2g} rad/s. Widen the range."
        )
        yield warning("switch-without-effect", message, sea.origin("WvHiCOffS"))


def waves(analysis: Analysis) -> Iterator[Finding]:
    hydro, sea = analysis.deck.floater.hydro, analysis.deck.site.sea
    if hydro is None or sea is None or not wave_model(sea):
        return
    if hydro["PotMod"] == 1 and not any(hydro["PtfmVol0"]) and hydro.table("Members"):
        return  # the members are the hull, and the WAMIT body may be there only to carry AddCLin
    if hydro["PotMod"] == 1:
        is_tlp = sea["WvSumQTF"] and analysis.maybe(lambda: analysis.is_tlp)
        yield from _potential_flow(hydro, sea, bool(is_tlp))
        yield from _sum_cut_off(hydro, sea)
    elif on := [key for key in (*_DRIFT, "SumQTF") if hydro[key]]:
        message = (
            f"HydroDyn switches {in_words(on)} off, since PotMod is not 1. For second-order loads on members, use"
            " SeaState's WvDiffQTF and WvSumQTF."
        )
        yield warning("switch-without-effect", message, hydro.origin(on[0]))


def damping(analysis: Analysis) -> Iterator[Finding]:
    hydro = analysis.deck.floater.hydro
    if hydro is None:
        return
    if hydro["PotMod"] == 1 and hydro["RdtnMod"] and hydro["RdtnTMax"] == 0:
        message = (
            f"RdtnMod is {hydro['RdtnMod']}, but an RdtnTMax of 0 switches radiation damping off. Set it to about"
            " 60 s."
        )
        yield warning("switch-without-effect", message, hydro.origin("RdtnTMax"))
    for key in ("AddBLin", "AddBQuad"):
        if hydro["PotMod"] != 1 and hydro.array(key).any():
            message = f"{key} is not zero, but acts only when PotMod is 1. Give the members drag instead."
            yield warning("switch-without-effect", message, hydro.origin(key))


def _writes(inputs: Inputs, *channels: str) -> bool:
    return bool({name.lower() for name in inputs.get("OutList", ())} & {name.lower() for name in channels})


def outputs(analysis: Analysis) -> Iterator[Finding]:
    deck, wind = analysis.deck, analysis.deck.site.wind
    platform, hub = deck.floater.platform, deck.turbine.hub_height
    tilts = platform["PtfmPDOF"] or platform["PtfmRDOF"]
    afloat = deck.floater.hydro and not deck.simulation["CompSub"]
    if (
        afloat
        and tilts
        and platform["PtfmRefzt"]
        and _writes(deck.turbine.structure, "PtfmSurge", "PtfmSway")
    ):
        message = (
            f"PtfmSurge and PtfmSway, and the offsets here, are those of ElastoDyn's reference point at z ="
            f" {platform['PtfmRefzt']:g} m. Once the floater tilts, they differ from those at still water."
        )
        yield note("channel-meaning", message, platform.origin("PtfmRefzt"))
    if wind and wind["NWindVel"] == 1 and wind["WindVziList"] and _writes(wind, "Wind1VelX"):
        height = wind["WindVziList"][0]
        if abs(height - hub) > _OFF_HUB * hub:
            message = (
                f"Wind1VelX is the wind at {height:g} m, and the hub is at {hub:.1f} m. For the hub's wind, set"
                " WindVziList to that height."
            )
            yield note("channel-meaning", message, wind.origin("WindVziList"))
