"""Values that are planted in a deck and run in OpenFAST are found again through 2 % of noise."""

import subprocess

import pytest

import floatdeck
from floatdeck.formats.outputs import read_output
from floatdeck.jobs.running.program import Program
from planted_decays import MOTIONS, PLANTED, released, shares_found, with_noise

pytestmark = pytest.mark.openfast


@pytest.mark.parametrize("name", PLANTED)
def test_planted_values_are_found_again(name, tmp_path):
    program, records = Program.find(), []
    for seed, motion in enumerate(PLANTED[name]):
        main = floatdeck.write(released(name, motion), tmp_path / motion, openfast_version=program.version)
        subprocess.run([program.path, main], check=True, capture_output=True)
        series = read_output(next(main.parent.glob("main.out*"))).series()
        records.append(
            with_noise(
                {"Time": series["time"], **{one: series[f"ptfm{one.lower()}"] for one in MOTIONS}}, seed
            )
        )
    shares = shares_found(floatdeck.calibrate(name, records), name)
    print(shares)
    assert shares == {key: pytest.approx(1, abs=0.03 if "CLin" in key else 0.15) for key in shares}
