"""ROSCO's own library on a rigid rotor, in a process of its own, since it keeps state and may crash."""

import ctypes
import json
import math
import subprocess
import sys
from pathlib import Path

STEP = 0.05


def run(library, settings, seconds=0.5, **plant):
    """Rows of generator speed, three pitches, torque and yaw rate; or the words with which ROSCO stopped."""
    job = json.dumps({"library": str(library), "settings": str(settings), "seconds": seconds, **plant})
    done = subprocess.run(
        [sys.executable, "-S", __file__, job],
        cwd=Path(settings).parent,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        return done.stderr.strip() or f"crashed with status {done.returncode}"
    return json.loads((Path(settings).parent / "peer.json").read_text())


def _between(x, xs):
    n = min(max(sum(one <= x for one in xs) - 1, 0), len(xs) - 2)
    return n, (x - xs[n]) / (xs[n + 1] - xs[n])


def _shaft_torque(rotor, wind, speed, pitch):
    (i, u), (j, v) = (
        _between(speed * rotor["radius"] / wind, rotor["ratios"]),
        _between(pitch, rotor["pitches"]),
    )
    low, high = ((1 - v) * row[j] + v * row[j + 1] for row in rotor["power"][i : i + 2])
    return ((1 - u) * low + u * high) * 0.5 * 1.225 * math.pi * rotor["radius"] ** 2 * wind**3 / speed


def _drive(library, settings, seconds, speed, gear, wind=14.0, pitch=0.1, individual=1, rotor=None):
    """With a `rotor`, speed follows the torques. Without, it and the nacelle swing as prescribed."""
    swap, failed, message = (ctypes.c_float * 4000)(), ctypes.c_int(), ctypes.create_string_buffer(1025)
    controller, name = ctypes.CDLL(library).DISCON, settings.encode()
    pitches, torque, rows, mean = [pitch] * 3, 0.0, [], speed
    for n in range(round(seconds / STEP)):
        time, swing = n * STEP, 0 if rotor else math.sin(0.2 * n * STEP)
        speed = speed if rotor else mean * (1 + 0.03 * swing)
        records = {1: min(n, 1), 2: time, 3: STEP, 4: pitches[0], 33: pitches[1], 34: pitches[2], 61: 3}
        records |= {
            15: 0.95 * torque * speed,
            20: speed,
            21: speed / gear,
            23: torque,
            27: wind,
            28: individual,
        }
        records |= {49: 1024, 50: len(name) + 1, 51: 9, 53: 0.2 * swing, 83: 0.002 * swing}
        records |= {60: time * mean / gear % math.tau}
        records |= {30 + k: 1e6 * math.cos(records[60] + k * math.tau / 3) for k in range(3)}
        for record, value in records.items():
            swap[record - 1] = value
        controller(swap, ctypes.byref(failed), name, b"peer.out", message)
        if failed.value < 0:
            sys.exit(message.value.decode(errors="replace").strip())
        pitches, torque = swap[41:44], swap[46]
        rows.append([speed, *pitches, torque, swap[47]])
        if rotor:
            surplus = _shaft_torque(rotor, wind, speed / gear, pitches[0]) - gear * torque
            speed += STEP * gear * surplus / rotor["inertia"]
    Path("peer.json").write_text(json.dumps(rows))


if __name__ == "__main__":
    _drive(**json.loads(sys.argv[1]))
