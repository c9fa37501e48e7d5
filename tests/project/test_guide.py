"""The guide shows what its commands print."""

import re
import runpy

import pytest

from decks import ROOT

SCRIPT = runpy.run_path(str(ROOT / "scripts/update_guide.py"))
NUMBER = re.compile(r"((?<![\w.])[-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?)")


def agree(shown, real):
    """The same words, and numbers within 1 % or, if they have decimals, one in the last."""
    old, new = (NUMBER.split(" ".join(line.split())) for line in (shown, real))
    if old[::2] != new[::2]:
        return False
    for a, b in zip(old[1::2], new[1::2], strict=True):
        last_digit = 1.01 * 10.0 ** -len(a.partition(".")[2]) if "." in a and "e" not in a else 0
        if float(a.replace(",", "")) != pytest.approx(float(b.replace(",", "")), rel=0.01, abs=last_digit):
            return False
    return True


@pytest.mark.parametrize(
    ("real", "expected"),
    [
        ("Heave  m  -0.01  13,920", True),
        ("Heave m 0.03 13,919", False),
        ("Heave m 0.00 14,919", False),
        ("Surge m 0.00 13,919", False),
        ("Heave m 0.00", False),
    ],
)
def test_only_the_last_digits_may_differ(real, expected):
    assert agree("Heave m 0.00 13,919", real) == expected


def test_the_guide_shows_the_real_output_and_pictures(tmp_path):
    guide = SCRIPT["GUIDE"].read_text(encoding="utf-8")
    shown, real = guide.splitlines(), SCRIPT["refreshed"](guide, tmp_path).splitlines()
    stale = [pair for pair in zip(shown, real, strict=False) if not agree(*pair)]
    assert (stale[:3], len(shown)) == ([], len(real)), "run scripts/update_guide.py"
    assert (tmp_path / "cases/semi10.stored/main.fst").is_file()
    pictures = SCRIPT["pictures"](guide, tmp_path)
    assert pictures
    assert [file for pair in pictures.items() for file in pair if not file.is_file()] == []
