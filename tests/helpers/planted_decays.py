"""Decks with known stiffness and damping, set for free decays. tests/data/decays has some of their records."""

import numpy as np

from decks import deck

MATRICES = ("AddCLin", "AddBLin", "AddBQuad")
MOTIONS = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
# For each motion: what is added to the diagonal of each matrix, the release, and the length of the record.
PLANTED = {
    "oc4-semi": {
        "Surge": ((1.5e4, 6e4, 3e5), 8, 700),
        "Heave": ((4e5, 2e5, 1.5e6), 2, 160),
        "Pitch": ((1.5e8, 8e7, 1.5e10), 5, 260),
        "Yaw": ((2.5e7, 5e7, 3e9), 6, 500),
    },
    "oc3-spar": {
        "Surge": ((8e3, 5e4, 2e5), 10, 750),
        "Heave": ((5e4, 6e4, 2e5), 3, 300),
        "Pitch": ((2e8, 6e8, 4e10), 5, 300),
        "Yaw": ((2e7, 6e6, 4e7), 5, 80),
    },
}
_STILL = {
    "CompAero": 0,
    "CompInflow": 0,
    "CompServo": 0,
    "WaveMod": 0,
    "ExctnMod": 0,
    "RotSpeed": 0,
    "GenDOF": False,
}


def additions(name):
    return {
        f"HydroDyn.{matrix}({MOTIONS.index(motion) + 1},{MOTIONS.index(motion) + 1})": value
        for motion, (values, _, _) in PLANTED[name].items()
        for matrix, value in zip(MATRICES, values, strict=True)
    }


def released(name, motion):
    source, (_, release, duration) = deck(name), PLANTED[name][motion]
    start = {f"Ptfm{one}": release * (one == motion) for one in MOTIONS}
    run = {"TMax": duration, "TTDspFA": 0, "ElastoDyn.OutList": [f"Ptfm{one}" for one in MOTIONS]}
    return source.with_inputs(
        {key: source[key] + value for key, value in additions(name).items()} | _STILL | start | run
    )


def with_noise(record, seed):
    """With 2 % of each motion's greatest displacement."""
    random = np.random.default_rng(seed)
    sizes = {key: np.abs(values - values[len(values) // 2 :].mean()).max() for key, values in record.items()}
    return {
        key: values + (key != "Time") * random.normal(0, 0.02 * sizes[key], len(values))
        for key, values in record.items()
    }


def shares_found(calibration, name):
    """Each fitted change over the planted one."""
    return {
        one["key"]: (one["after"] - one["before"]) / additions(name)[one["key"]] for one in calibration.inputs
    }
