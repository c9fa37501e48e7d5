import gc
import os

import pytest

# The matrices are small, and the tests run side by side.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")
# The cached decks are millions of objects, which each full collection would walk.
gc.set_threshold(50_000, 20, 100)


def pytest_collection_modifyitems(items):
    if not os.environ.get("OPENFAST"):
        for item in items:
            if item.get_closest_marker("openfast"):
                item.add_marker(pytest.mark.skip(reason="needs OpenFAST; name the program in $OPENFAST"))


@pytest.fixture
def command():
    """Runs `floatdeck` in this process. The result has exit_code, stdout and stderr."""
    from click.testing import CliRunner

    from floatdeck.cli import main

    return lambda *arguments: CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
