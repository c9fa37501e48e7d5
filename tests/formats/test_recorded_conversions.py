"""The converter still writes what OpenFAST was shown to run as the source. This needs no OpenFAST.

After a deliberate change, run tests/openfast/test_differential.py with FLOATDECK_RECORD=1.
"""

import pytest

import floatdeck
from differential import named_inputs, recorded, translation
from floatdeck.jobs.write_deck import write_deck
from scenarios import kept, write_source


@pytest.mark.parametrize("scenario", kept(), ids=lambda scenario: scenario.name)
def test_a_conversion_is_the_one_that_openfast_proved(scenario, tmp_path):
    proven = recorded()[scenario.name]
    source = floatdeck.read(write_source(scenario, tmp_path / "source"))
    written = write_deck(source, tmp_path / "converted", scenario.target)
    assert translation(tmp_path) == proven["inputs"]
    assert named_inputs(scenario, written.notes) == proven["named"]
