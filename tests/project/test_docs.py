"""The docs say what the code does."""

import doctest
import inspect
import re
import runpy

import click
import pytest

import floatdeck
from decks import ROOT
from floatdeck.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_generated_tables_and_the_schema_are_current():
    generated = runpy.run_path(str(ROOT / "scripts/update_docs.py"))["generated"]()
    assert len(generated) == 3
    stale = [path.name for path, text in generated.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run scripts/update_docs.py"


def test_every_command_option_and_public_name_is_described():
    commands, api = ((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("commands.md", "api.md"))
    for name, command in main.commands.items():
        flags = [option.opts for option in command.params if isinstance(option, click.Option)]
        assert f"floatdeck {name}" in commands
        assert [names for names in flags if not any(flag in commands for flag in names)] == []
    assert [name for name in floatdeck.__all__ if f"`{name}" not in api] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_python_example_runs(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    exec(
        re.search(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"), re.DOTALL)[1],
        {},
    )
    assert (tmp_path / "semi10/summary.json").is_file()


# openfast-io takes seconds to import, so these examples share the process that has paid for it.
WITH_OPENFAST_IO = pytest.mark.xdist_group("openfast-io")


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[WITH_OPENFAST_IO] * ("fst_vt" in name)) for name in floatdeck.__all__]
)
def test_each_public_name_has_an_example_that_runs(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    public = getattr(floatdeck, name)
    example = doctest.DocTestParser().get_doctest(public.__doc__, {"floatdeck": floatdeck}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert result.attempted
    assert not result.failed
    if inspect.isfunction(public):
        assert [one for one in inspect.signature(public).parameters if f"{one}:" not in public.__doc__] == []
