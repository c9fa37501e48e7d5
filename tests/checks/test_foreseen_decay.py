"""`check` says where a decay in OpenFAST will not have the period that it prints."""

from dataclasses import replace

from decks import deck
from floatdeck.checks import mooring
from floatdeck.model.values import Table
from floatdeck.physics.analysis import Analysis


def notes(analysis):
    return [found.message for found in mooring.tensions(analysis) if found.code == "decay-period"]


def test_check_names_coarse_segments_and_its_advice_works():
    (message,) = notes(Analysis(deck("iti-barge")))
    assert "152.5 s in surge, for 142.7 s" in message and "NumSegs to 63" in message
    lines = deck("iti-barge").mooring
    finer = lines.updated(Lines=Table(tuple(row.updated(NumSegs=63) for row in lines.table("Lines"))))
    (message,) = notes(Analysis(replace(deck("iti-barge"), mooring=finer)))
    assert "in yaw" in message and "surge" not in message and "NumSegs" not in message


def test_check_says_nothing_of_lines_that_move_no_period():
    assert not notes(Analysis(deck("oc4-semi")))
