"""Running a deck in the OpenFAST that $OPENFAST names. Each test prints what it measured; see it with -s."""

from dataclasses import replace

import floatdeck
from floatdeck.jobs.verify import runner
from floatdeck.jobs.verify.program import Program

TOWER_SWITCHES = ("TwFADOF1", "TwFADOF2", "TwSSDOF1", "TwSSDOF2")


def simulate(deck, folder):
    """The deck's channels, by their names in lower case."""
    program = Program.find()
    return program.run(floatdeck.write(deck, folder, openfast_version=program.version), timeout=3600)


def verified(deck, *tests):
    result = runner.run(deck, runner.plan(deck, tests), Program.find(), jobs=1)
    for one in result.outcomes:
        print(one.test, one.quantity, one.predicted, one.simulated, one.criterion, one.passed, sep=" | ")
    return result


def outcome(result, test, quantity=""):
    return next(one for one in result.outcomes if one.test == test and quantity in one.quantity)


def with_structure(deck, **inputs):
    return replace(deck, turbine=replace(deck.turbine, structure=deck.turbine.structure.updated(inputs)))


def with_rigid_tower(deck):
    return with_structure(deck, **dict.fromkeys(TOWER_SWITCHES, False))
