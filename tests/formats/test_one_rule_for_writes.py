"""floatdeck replaces only what it wrote, as that kind of thing, and unchanged since."""

import os

import pytest

import floatdeck
from decks import deck, set_input
from floatdeck.formats import output_folder
from floatdeck.formats.manifest import MANIFEST
from floatdeck.jobs.regress import junit_xml

PAGE = b"<!DOCTYPE html>\n<html><body>%d</body></html>\n"
OLD_FOLDERS = {
    "deck": ["main.fst", "a.csv"],
    "figures": ["a.svg", "a.csv"],
    "verification": ["heave/main.fst"],
}


def contents(path):
    return {
        file.relative_to(path).as_posix(): file.read_bytes() for file in path.rglob("*") if file.is_file()
    }


def fill(folder, kind, files):
    with output_folder.staged(folder, True, kind=kind) as stage:
        output_folder.put(stage, files)


def test_no_command_writes_over_a_deck_or_a_case(command, tmp_path):
    mine, case = floatdeck.write(deck("iti-barge"), tmp_path / "mine").parent, tmp_path / "a.yaml"
    case.write_text("floater: iti-barge\n")
    before = contents(tmp_path)
    for arguments in (
        ("report", "iti-barge", "-o", tmp_path / "r.html", "--figures", mine, "--force"),
        ("report", "iti-barge", "-o", mine / "main.fst", "--figures", tmp_path / "figures", "--force"),
        ("regress", case, "--junit", case),
        ("verify", "iti-barge", "--write-only", "--tests", "heave", "-o", mine, "--force"),
        ("sweep", case, "-o", mine),
    ):
        result = command(*arguments)
        assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1)
    assert contents(tmp_path) == before


def test_an_edited_file_is_named_and_kept_each_time(command, tmp_path):
    main = floatdeck.write(deck("iti-barge"), tmp_path / "d")
    for number, duration in enumerate((123, 456), 1):
        set_input(main, "TMax", duration)
        edited = main.read_bytes()
        said = command("convert", "iti-barge", "--to", "v5.0.0", "-o", main.parent, "--force").stderr
        assert "warning: main.fst had been changed" in said
        assert contents(main.parent / f"earlier-{number}.kept") == {"main.fst": edited}
    assert floatdeck.read(main.parent) == deck("iti-barge")
    assert b"123" in (main.parent / "earlier-1.kept/main.fst").read_bytes()


@pytest.mark.parametrize("kind", OLD_FOLDERS)
def test_a_manifest_of_names_alone_tells_its_kind_and_loses_nothing(kind, tmp_path, caplog):
    first, *others = names = OLD_FOLDERS[kind]
    output_folder.put(tmp_path / "old", {**dict.fromkeys(names, b"old"), MANIFEST: "\n".join(names).encode()})
    for other in {*OLD_FOLDERS, "cases"} - {kind}:
        with pytest.raises(floatdeck.InputError, match="never replaced by"):
            fill(tmp_path / "old", other, {first: b"new"})
    fill(tmp_path / "old", kind, {first: b"new", **dict.fromkeys(others, b"old")})
    assert contents(tmp_path / "old/earlier-1.kept") == {first: b"old"}
    assert first in caplog.text
    fill(tmp_path / "old", kind, {first: b"newer"})
    assert set(contents(tmp_path / "old")) == {MANIFEST, first, f"earlier-1.kept/{first}"}


@pytest.mark.parametrize("content", [PAGE, b"a,b\n1,%d\n"])
def test_a_single_file_is_replaced_by_its_kind_alone_and_an_edit_is_kept(content, tmp_path):
    path = tmp_path / "file"
    for number in (1, 2):
        output_folder.write_file(path, content % number, kind="report")
    assert not list(tmp_path.glob("*.kept"))
    with pytest.raises(floatdeck.InputError, match="did not write it as JUnit"):
        output_folder.write_file(path, content % 3, kind="junit")
    path.write_bytes(edited := path.read_bytes() + b"my remark")
    output_folder.write_file(path, content % 4, kind="report")
    assert (tmp_path / "file-1.kept").read_bytes() == edited


def test_results_without_a_stamp_are_known_by_their_heading(tmp_path):
    (tmp_path / "ours.xml").write_bytes(junit_xml([]))
    (tmp_path / "theirs.xml").write_bytes(junit_xml([]).replace(b"floatdeck regress", b"pytest"))
    output_folder.write_file(tmp_path / "ours.xml", junit_xml([]), kind="junit")
    with pytest.raises(floatdeck.InputError, match="did not write"):
        output_folder.write_file(tmp_path / "theirs.xml", junit_xml([]), kind="junit")


@pytest.mark.skipif(os.name != "posix", reason="makes links")
@pytest.mark.parametrize(
    "name", [".", "loop", "loop/x", "x" * 300, "file/x", "locked/x"], ids=lambda name: name[:9]
)
def test_a_path_that_cannot_be_used_gets_one_message(name, command, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loop").symlink_to("loop")
    (tmp_path / "file").write_text("mine")
    (tmp_path / "locked").mkdir(0o500)
    if name == "locked/x":  # root may write anywhere
        monkeypatch.setattr(os, "access", lambda path, mode: not str(path).endswith("locked"))
    monkeypatch.setattr(floatdeck.api, "read", lambda _: deck("iti-barge"))
    for arguments in (
        ("upscale", "iti-barge", "-o", name),
        ("report", "iti-barge", "-o", name),
        ("upscale", name, "-o", "out"),
        ("upscale", f"{name}.yaml", "-o", "out"),
        ("sweep", name, "-o", "out"),
        ("regress", name),
    ):
        result = command(*arguments)
        assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1), arguments
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "locked", "loop"]
