"""What OpenFAST cannot linearize."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs

_OFF = (0,)
_MODE_SHAPES = 3  # WrVTK
_ALLOWED: dict[str, dict[str, tuple[int, ...]]] = {
    "SeaState": dict.fromkeys(("WaveMod", "WaveDirMod", "WvDiffQTF", "WvSumQTF", "ConstWaveMod"), _OFF),
    "HydroDyn": {
        **dict.fromkeys(("ExctnMod", "RdtnMod"), (0, 2)),
        **dict.fromkeys(("MnDrift", "NewmanApp", "DiffQTF", "SumQTF"), _OFF),
    },
    "ServoDyn": {
        **dict.fromkeys(("PCMode", "HSSBrMode", "YCMode"), _OFF),
        **dict.fromkeys(("GenTiStr", "GenTiStp"), (True,)),
        "VSContrl": (0, 1),
        "GenModel": (1, 2),
    },
    "AeroDyn": {"Wake_Mod": (0, 1), "UA_Mod": (0, 4, 5, 6), "DBEMT_Mod": (-1, 0, 3), "NacelleDrag": (False,)},
    "InflowWind": {"WindType": (1, 2), "SensorType": _OFF, "VFlowAng": _OFF},
}


def unlinearizable(deck: Deck) -> Iterator[tuple[Inputs, str, tuple[int, ...]]]:
    """Each input that stops a run with Linearize on, and the values that would serve."""
    for inputs in deck.modules().values():
        if inputs.kind == "HydroDyn" and inputs["PotMod"] != 1:
            continue
        for key, allowed in _ALLOWED.get(inputs.kind, {}).items():
            if inputs[key] not in allowed:
                yield inputs, key, allowed


def not_linearizing(simulation: Inputs) -> Inputs:
    """The main file's inputs with Linearize off. VTK files of mode shapes need it, so they go too."""
    pictures = simulation["WrVTK"]
    return simulation.updated(Linearize=False, WrVTK=0 if pictures == _MODE_SHAPES else pictures)
