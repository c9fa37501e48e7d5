"""A floating deck records its motions and tensions."""

from dataclasses import replace

import pytest

from decks import deck
from floatdeck.design.run.channels import with_floating_channels
from floatdeck.model.values import Row, Table
from runs import with_structure

TENSIONS = ("FairTen1", "FairTen2", "FairTen3")


def mooring_of(*names, **tables):
    spar = deck("oc3-spar")
    return with_floating_channels(replace(spar, mooring=spar.mooring.updated(tables, OutList=names))).mooring


def test_motions_are_added_after_the_turbines_channels():
    found = with_floating_channels(with_structure(deck("oc3-spar"), OutList=("RotSpeed", "PtfmTAxt")))
    motions = ("PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "PtfmYaw")
    assert found.turbine.structure["OutList"] == ("RotSpeed", "PtfmTAxt", *motions)


@pytest.mark.parametrize("name", ["PtfmPitch", "-ptfmheave", "PtfmRDyi"])
def test_a_deck_that_records_a_motion_is_left_alone(name):
    source = with_structure(deck("oc3-spar"), OutList=(name,))
    assert with_floating_channels(source) == source


def test_tensions_are_added_only_where_no_fairlead_has_one():
    assert mooring_of()["OutList"] == TENSIONS
    assert mooring_of("AnchTen1", "Con1Fx")["OutList"] == ("AnchTen1", "Con1Fx", *TENSIONS)
    for name in ("fairten2", "L1N20T", "Con2Fz"):
        assert mooring_of(name)["OutList"] == (name,)


def test_a_line_drawn_from_its_fairlead_has_the_tension_at_end_a():
    lines = deck("oc3-spar").mooring.table("Lines")
    turned = Table(tuple(row.updated(AttachA=row["AttachB"], AttachB=row["AttachA"]) for row in lines))
    assert mooring_of(Lines=turned)["OutList"] == ("AnchTen1", "AnchTen2", "AnchTen3")


def test_fairleads_on_a_coupled_body():
    points = deck("oc3-spar").mooring.table("Points")
    points = points.with_columns(Attachment=[row["Attachment"].replace("Vessel", "Body1") for row in points])
    bodies = Table((Row({"ID": 1, "Attachment": "Coupled"}),))
    assert mooring_of(Points=points, Bodies=bodies)["OutList"] == TENSIONS


def test_map_gets_a_flag_on_each_line():
    spar = deck("spar")
    assert with_floating_channels(spar) == spar
    bare = spar.mooring.updated(
        Lines=spar.mooring.table("Lines").with_columns(Flags=["-", "-", "x_excursion"])
    )
    lines = with_floating_channels(replace(spar, mooring=bare)).mooring.table("Lines")
    assert [row["Flags"] for row in lines] == ["tension_fair", "tension_fair", "x_excursion tension_fair"]
