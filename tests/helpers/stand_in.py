"""Stands in for OpenFAST and TurbSim. Its loads are sines, and it misbehaves as a file `fault` in its folder says."""

import math
import os
import re
import sys
import time
from pathlib import Path

PERIOD, STEP = 10.0, 0.25  # s


def install(folder, version="v5.0.0"):
    """Gives the path of `openfast`, beside which `turbsim` stands."""
    for name in ("openfast", "turbsim"):
        (folder / name).write_text(f'#!/bin/sh\n"{sys.executable}" -S "{__file__}" {version} "$@"\n')
        (folder / name).chmod(0o755)
    return folder / "openfast"


def stated(file, key):
    return float(re.search(rf"(\S+) +{re.escape(key)} ", Path(file).read_text())[1])


def write_output(fault=""):
    """Amplitudes are in proportion to Hs, and a tenth greater for an odd wave seed."""
    start, end = (stated("main.fst", key) for key in ("TStart", "TMax"))
    size = stated("SeaState.dat", "WaveHs") * (1 + stated("SeaState.dat", "WaveSeed(1)") % 2 / 10)
    channels = {
        **{f"Ptfm{name}": ("m", 0, 0.1) for name in ("Surge", "Sway", "Heave")},
        **{f"Ptfm{name}": ("deg", 0, 0.1) for name in ("Roll", "Pitch")},
        **{f"{end}Ten{n}": ("N", 1e6, 1e4 * n) for end in ("Fair", "Anch") for n in (1, 2, 3)},
        "RotSpeed": ("rpm", 12.1, 0.1),
        "TwrBsMxt": ("kN-m", 0, -3e3),
        "TwrBsMyt": ("kN-m", 5e4, 3e3),
        "YawBrTAxp": ("m/s^2", 0, 0.1),
        "GenPwr": ("kW", 4000, 0),
        "Wave1Elev": ("m", 0, 0.5),
    }
    lines = ["Time " + " ".join(channels), "(s) " + " ".join(f"({unit})" for unit, _, _ in channels.values())]
    for n in range(round((end - start) / STEP / (2 if fault == "short" else 1)) + 1):
        phase = math.nan if fault == "nan" and n > 9 else math.cos(2 * math.pi * n * STEP / PERIOD)
        values = (start + n * STEP, *(mean + size * swing * phase for _, mean, swing in channels.values()))
        lines.append(" ".join(f"{value:15.7E}" for value in values))
    Path("main.out").write_text("\n".join(lines) + "\n")


def main(version, argument):
    if argument == "-v":
        return print(f"OpenFAST-{version}")
    if argument == "wind.inp":
        return Path("wind.sum").touch()
    with Path("../../starts").open("a") as starts:
        starts.write(f"{Path.cwd().name} {os.getpid()} {os.environ['OMP_NUM_THREADS']}\n")
    Path("main.out").write_text("Time PtfmPitch\n")
    while (fault := Path("fault").read_text() if Path("fault").exists() else "") == "hang":
        time.sleep(0.05)
    if fault == "abort":
        print("FAST_InitializeAll: the tower has fallen.")
        sys.exit(1)
    return write_output(fault)


if __name__ == "__main__":
    main(*sys.argv[1:])
