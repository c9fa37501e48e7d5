"""A case as people type it means what they meant, or is refused in plain words at its line."""

import math
import re

import pytest
from pydantic import BaseModel, ConfigDict, Field

import floatdeck
from floatdeck.formats.case_file import case_text, value_at
from floatdeck.formats.yaml_file import read_yaml
from floatdeck.jobs.load_case import make_case
from floatdeck.jobs.sweep.points import points_of
from floatdeck.model.typed.validation import validated

JARGON = re.compile(
    r"valid (number|string|tuple|dict)|instance of|token|scalar|while (pars|scann)|Input should"
)


@pytest.fixture
def typed(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(f"floater: oc4-semi\n{text}\n".encode(encoding))
        return make_case(tmp_path / "c.yaml", None, {})[0]

    return read


@pytest.mark.parametrize(
    ("text", "key", "meant"),
    [
        ("depth: 0100", "depth", 100),
        ("depth: 089", "depth", 89),
        ("depth: 1e2", "depth", 100),
        ("depth: 1.5D2", "depth", 150),
        ("depth: 1_000", "depth", 1000),
        ("depth: '150'", "depth", 150),
        ("depth: 150\t# m", "depth", 150),
        ("depth:\t150", "depth", 150),
        ("DEPTH: 150", "depth", 150),
        ("Hub-Height: 100", "hub_height", 100),
        ("limits:", "limits.tension", 0.5),
        ("limits:\n\ttilt_deg: 5", "limits.tilt_deg", 5),
        ("limits.tilt_deg: 5\nlimits: {tension: 0.3}", "limits.tilt_deg", 5),
        ("limits:\n  <<: {tilt_deg: 4, tension: 0.2}\n  tilt_deg: 5", "limits.tilt_deg", 5),
        ("ballast: {trim: yes}", "ballast.trim", True),
        ("hull: {slim: Off}", "hull.slim", False),
        ("site: {duration_s: 10:00}", "site.duration_s", 600),
        ("site: {duration_s: 1:00:00}", "site.duration_s", 3600),
        ("openfast_version: v5.0.0", "openfast_version", "5.0"),
        ("openfast_version: 4.1.2", "openfast_version", "4.1"),
        ("openfast_version: 4", "openfast_version", "4.0"),
        ("title: 2024", "title", "2024"),
        ("title: 1.10", "title", "1.10"),
        ("title: 2024-05-01", "title", "2024-05-01"),
        ("title: no", "title", "no"),
        ("mooring: {grades: R4}", "mooring.grades", ("R4",)),
        ("mooring:\n  grades: r3, R4", "mooring.grades", ("R3", "R4")),
        ("method: Wu_Both", "method", "wu-both"),
        ("depth: 150\n---", "depth", 150),
    ],
)
def test_it_is_read_as_meant(text, key, meant, typed):
    assert value_at(typed(text).model_dump(), key) == meant


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("scale: 1:1.5", 2, "ratio; write the one number that it means, 0.666667 or 1.5"),
        ("depth: 150 m", 2, "without a unit"),
        ("depth: 1,500", 2, "decimal comma"),
        ("limits: {tilt_deg: 5,5}", 2, "decimal comma"),
        ("limits:\n  tension: 50%", 3, "write a share as 0.5"),
        ("limits:\n  tension: 50", 3, "not a percentage"),
        ("limits:\n  tension:", 3, "has no value"),
        ("limits:\ntilt_deg: 5", 3, "Indent it under `limits:`"),
        ("limits: 5", 2, "a section"),
        ("depth: .nan", 2, "finite number"),
        ("depth: [100, 200]", 2, "a number, not a list"),
        ("depth: {from: 1, to: 2, count: 2}", 2, "floatdeck sweep"),
        ("depth: 100\nDepth: 200", 3, "appears twice"),
        ("depth:100\nrating: 10", 2, "a space"),
        ("depth = 100", 2, "a colon"),
        ("title: Study: one", 2, "second colon"),
        ('title: "open\ndepth: 100', 2, "not closed"),
        ("limits:\n    tilt_deg: 5\n  tension: 0.3", 4, "line up"),
        (r'turbine: "C:\Users\me\main.fst"', 2, "backslash"),
        (r'turbine: "decks\new\turbine.fst"', 2, "backslash"),
        ("openfast_version: 2.6.0", 2, "3.5, 4.0, 4.1, 4.2 or 5.0"),
        ("scale: big", 2, "a number, tilt or moment"),
        ("mooring:\n  grades:\n  - R3\n  - R6", 5, "R3, R4 or R5"),
        ("site:\n  storm: {wind_speed_m_s: 40, wave_height_m: 9}", 3, "wave_period_s: it is required"),
        ("rating: 10\nturbine_scaling: {blade_mass_exponent: 2500}", 3, "at most 50"),
        ("---\ndepth: 100", 3, "a second starts here"),
        ("```", 2, "Markdown"),
        ("title: &a [*a]", None, "expands to more"),
    ],
)
def test_it_is_refused_in_our_words_at_its_line(text, line, words, typed):
    with pytest.raises(floatdeck.InputError) as refusal:
        typed(text)
    assert words in str(refusal.value)
    assert refusal.value.line == line
    assert not JARGON.search(str(refusal.value))


def test_a_title_in_a_code_page_is_read_as_western_and_the_guess_is_told(typed, caplog):
    assert (
        typed("title: Utsira Nord \xe5 \u2013 5 \u20ac", "cp1252").title == "Utsira Nord \xe5 \u2013 5 \u20ac"
    )
    assert "c.yaml:2: title: the file is not UTF-8" in caplog.text


def test_a_code_page_that_breaks_the_syntax_is_named_as_the_cause(typed):
    with pytest.raises(floatdeck.InputError, match=r"c\.yaml:2: .* not UTF-8"):
        typed('title: "\u8868"', "cp932")  # its second byte is a backslash


@pytest.mark.parametrize("title", ["1e3", "0100", "yes", "5 TMax run", "\u201cbig\u201d: #1"])
def test_a_written_case_reads_back_the_same(title, tmp_path):
    case = make_case("oc4-semi", None, {"title": title, "mooring": {"pretension_n": 1e15}})[0]
    (tmp_path / "c.yaml").write_text(case_text(case, lambda _, name: name), encoding="utf-8")
    assert make_case(tmp_path / "c.yaml", None, {})[0] == case


def test_a_range_takes_exponents_and_a_list_takes_yes_and_no(tmp_path):
    path = tmp_path / "s.yaml"
    path.write_text(
        "floater: mit-tlp\nloads.thrust_n: {from: 1e6, to: 2e6, count: 2}\nballast: {trim: [yes, no]}"
    )
    assert [tuple(point.choices.values()) for point in points_of(path)] == [
        (thrust, trim) for thrust in (1e6, 2e6) for trim in (True, False)
    ]


def test_any_model_gets_the_line_of_a_key_in_a_list(tmp_path):
    class Condition(BaseModel):
        model_config = ConfigDict(extra="forbid")
        height: float = Field(gt=0)

    class Site(BaseModel):
        conditions: list[Condition]

    (tmp_path / "s.yaml").write_text("conditions:\n- height: .inf\n- height: -1\n- hieght: 2\n")
    values, lines = read_yaml(tmp_path / "s.yaml", "site")
    assert (values["conditions"][0]["height"], lines["conditions.1.height"]) == (math.inf, 3)
    with pytest.raises(floatdeck.InputError) as refusal:
        validated(Site, values, "s.yaml", lines, "site")
    assert "s.yaml:3: conditions.1.height: it should be greater than 0, not -1" in str(refusal.value)
    assert "s.yaml:4: conditions.2.hieght: a site has no such key; did you mean conditions.height?" in str(
        refusal.value
    )
