"""The powers of a whole deck, against the units that the templates state and against the physics."""

import math
import re
import struct
from dataclasses import replace

import numpy as np
import pytest

from decks import deck
from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import PLATFORM_KEYS
from floatdeck.model.values import Attachment, Inputs, WindField
from floatdeck.physics.analysis import Analysis
from floatdeck.similarity.deck import similar_deck
from floatdeck.similarity.files import same_field, scaled_file
from floatdeck.similarity.laws import power_of

KINDS = (
    *("OpenFAST", "InflowWind", "SeaState", "ElastoDyn", "ElastoDynBlade", "ElastoDynTower", "BeamDyn"),
    *("BeamDynBlade", "AeroDyn", "AeroDynBlade", "AeroDyn14", "ServoDyn", "StC", "ROSCO"),
)
BASE = {"m": 1, "s": 0.5, "kg": 3, "N": 3, "W": 3.5, "Hz": -0.5, "rpm": -0.5, "rad": 0, "deg": 0}
# Not in a deck once it is read; the platform's, which have a test of their own; of the air; or of several units.
ELSEWHERE = ("BDBldFile(1)", "BDBldFile(2)", "BDBldFile(3)", "WakeMod", "FrozenWake", *PLATFORM_KEYS)
ELSEWHERE += ("KinVisc", "SpdSound", "Sections", "Fl_Kp")


def power_in(unit):
    """Dimensional analysis of a unit such as "N m s/rad"; None if it is no plain unit."""
    above, _, below = unit.replace("Nm", "N m").partition("/")
    total = 0
    for sign, words in ((1, above.split()), (-1, below.split())):
        for word in words:
            name, _, exponent = word.partition("^")
            if name not in BASE and name != "1":
                return None
            total += sign * BASE.get(name, 0) * int(exponent or 1)
    return total if unit.strip() else None


def inputs_of(kind):
    for key, field in layout(kind).items():
        if field.columns:
            yield from ((column.name, column.unit) for column in field.columns)
        elif field.type not in ("count", "former", "retired") and key not in ELSEWHERE:
            stated = re.search(r"\(([^()]*)\)$", field.text)
            yield key, stated[1] if stated else ""


def test_every_input_has_a_power_and_it_is_that_of_its_unit():
    found = [
        (kind, key, unit, power_of(Inputs(kind, {}), key)) for kind in KINDS for key, unit in inputs_of(kind)
    ]
    assert [(kind, key) for kind, key, _, power in found if power is None] == []
    judged = [one for one in found if power_in(one[2]) is not None]
    assert len(judged) > 350
    assert [one for one in judged if one[3] != power_in(one[2])] == []


@pytest.mark.parametrize("feedback", [1, 2])
def test_the_physics_finds_the_scaled_deck_similar(feedback):
    """At 4:1, where the physics can work on the scaled deck itself; its closed loop judges gains and filters."""
    source = deck("iti-barge")
    rosco = source.rosco.updated(Fl_Mode=feedback, Fl_n=1, Fl_Kp=(0, -0.05, -4)[feedback], Fl_U=0.0)
    servo = source.controller.servo.updated(DLL_InFile=rosco)
    source = replace(source, controller=replace(source.controller, servo=servo))
    old, new = Analysis(source), Analysis(similar_deck(source, 4)[0])
    assert new.masses.total.mass == pytest.approx(64 * old.masses.total.mass)
    for mode in ("surge", "heave", "pitch", "tower"):
        assert new.period(mode) == pytest.approx(2 * old.period(mode), rel=1e-3)
    assert new.peak.thrust == pytest.approx(64 * old.peak.thrust, rel=1e-6)
    assert new.loaded.pitch_deg == pytest.approx(old.loaded.pitch_deg, rel=1e-4)
    before, after = (next(p for p in one.damping if p.wind == wind) for one, wind in ((old, 16), (new, 32)))
    assert after.pitch == pytest.approx(before.pitch, rel=1e-3)


@pytest.mark.parametrize("ratio", [7, 30, 50, 63.7])
def test_openfast_counts_the_same_steps_waves_and_elements(ratio):
    source = deck("iti-barge")
    source = replace(source, simulation=source.simulation.updated(DT_Out=0.175))
    model = similar_deck(source, 1 / ratio)[0]

    def counts(one):
        sea, hydro, step = one.site.sea, one.floater.hydro, one.simulation["DT"]
        return math.ceil(sea["WaveTMax"] / sea["WaveDT"]), math.ceil(hydro["RdtnTMax"] / step)

    assert counts(model) == counts(source)
    assert model.simulation["DT_Out"] == pytest.approx(7 * model.simulation["DT"], rel=1e-14, abs=0)


def test_a_setting_of_someones_own_rosco_is_kept_and_named():
    source = deck("iti-barge")
    servo = source.controller.servo.updated(DLL_InFile=source.rosco.updated(My_CornerFreq=2.0))
    model, unscaled = similar_deck(replace(source, controller=replace(source.controller, servo=servo)), 0.25)
    assert (model.rosco["My_CornerFreq"], [one.key for one in unscaled]) == (2.0, ["My_CornerFreq"])


def quarter(key, content, **switches):
    return scaled_file(Inputs("", switches), key, WindField("file", content), 0.25).content


def test_series_are_scaled_column_by_column():
    wind = b"! t U dir w h v lin gust\n10 12 5 1 0.1 0.2 0.3 2 ! a gust\n"
    assert (
        quarter("FileName_Uni", wind) == b"! t U dir w h v lin gust\n5.0 6.0 5 0.5 0.1 0.2 0.3 1.0 ! a gust\n"
    )
    assert quarter("WvKinFile", b"Time Elev\n2 4\n", WaveMod=5) == b"Time Elev\n1.0 1.0\n"
    assert quarter("WvKinFile", b"1 4 30 90", WaveMod=7) == b"2.0 1.0 30 90"
    assert quarter("PrescribedForcesFile", b"2 64 0 0 0 256 0") == b"1.0 1.0 0 0 0 1.0 0"
    columns = {"Ind_Breakpoint": 1, "Ind_BldPitch": (2, 2, 2), "Ind_GenTq": 3, "Ind_YawRate": 0}
    assert quarter("OL_Filename", b"2 0.1 256", **columns) == b"1.0 0.1 1.0"
    assert np.frombuffer(quarter("FileName_u", np.float32([2, -3]).tobytes()), "<f4").tolist() == [1, -1.5]
    assert scaled_file(Inputs("", {}), "SubFile", Attachment("sub", b""), 0.25) is None


def test_a_turbsim_field_is_scaled_and_comes_back():
    layout_ = struct.Struct("<h4i12fi3h")
    field = layout_.pack(
        8, 1, 1, 0, 1, 7, 9, 0.05, 11.4, 90, 20, 3001.7, -900, 4000, 5, 5000, 7, 0, 30000, 9, 8
    )
    new = layout_.unpack(quarter("FileName_BTS", field))
    assert new[5:11] == pytest.approx((1.75, 2.25, 0.025, 5.7, 22.5, 5))
    assert (new[-3] - new[12]) / new[11] == pytest.approx(
        (30000 + 900) / 3001.7 / 2
    )  # as InflowWind decodes it
    back = old = WindField("wind.bts", field)
    for scale in (1 / 30, 30):
        back = scaled_file(Inputs("", {}), "FileName_BTS", back, scale)
    assert same_field("FileName_BTS", old, back)
    assert not same_field("FileName_BTS", old, scaled_file(Inputs("", {}), "FileName_BTS", old, 1.0001))
