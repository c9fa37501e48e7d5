"""Running a deck in the OpenFAST that $OPENFAST names. Each test prints what it measured; see it with -s."""

from dataclasses import replace

import floatdeck
from floatdeck.formats.outputs import read_output
from floatdeck.formats.run_state import divergence
from floatdeck.jobs.running.process import RunFailed, execute
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.verify import runner

TOWER_SWITCHES = ("TwFADOF1", "TwFADOF2", "TwSSDOF1", "TwSSDOF2")


def simulate(deck, folder):
    """The deck's channels, by their names in lower case."""
    program = Program.find()
    return run_in(program, floatdeck.write(deck, folder, openfast_version=program.version))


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


def run_in(program, main, timeout=3600):
    """The channels of a deck whose output is text."""
    execute("OpenFAST", program.path, main, main.with_name("openfast.log"), timeout, lambda: False)
    output = read_output(main.with_suffix(".out"))
    if wild := divergence(output):
        raise RunFailed(wild)
    return output.series()
