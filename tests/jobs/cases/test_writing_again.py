"""A run depends on its own condition and seed alone, and no output is lost or left beside other inputs."""

import hashlib
import json
from dataclasses import replace

import pytest

import floatdeck
from decks import deck, set_input
from floatdeck.formats.run_table import read_runs

WINDY, STORM, OTHER = "14,0.1,2,8,0.5\n", "45,0.11,10,14,\n", "9,0.12,1.5,7,0.3\n"


@pytest.fixture
def write(tmp_path):
    def writer(*rows, folder="runs", **options):
        (tmp_path / "site.csv").write_text("U,TI,Hs,Tp,probability\n" + "".join(rows))
        written = floatdeck.cases(
            deck("oc3-spar"), tmp_path / "site.csv", tmp_path / folder, force=True, **options
        )
        return [path.parent for path in written]

    return writer


def state(folder):
    """A file or a folder that is replaced gets another inode or time."""
    return {
        path: (path.stat().st_ino, path.is_dir() or path.stat().st_mtime_ns)
        for path in (folder, *folder.rglob("*"))
    }


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_writing_again_changes_no_file_and_one_more_seed_touches_no_run(write, tmp_path):
    windy, storm = write(WINDY, STORM)
    (windy / "main.sum").write_text("running")
    before = state(tmp_path / "runs")
    write(WINDY, STORM)
    assert state(tmp_path / "runs") == before
    assert write(WINDY, STORM, seeds=2)[::2] == [windy, storm]
    after = state(tmp_path / "runs")
    assert {path.name for path in before if after[path] != before[path]} == {"runs.csv", ".floatdeck"}


def test_a_run_keeps_its_folder_and_bytes_whatever_the_other_rows(write):
    (alone,) = write(STORM, folder="alone")
    among = write(*(f"{3 + n},0.12,1.5,7,0.1\n" for n in range(9)), STORM)[-1]
    assert (among.name, contents(among)) == (alone.name, contents(alone))


def test_the_outputs_of_a_changed_condition_are_kept_apart_and_come_back(write, tmp_path, caplog):
    (old,) = write(WINDY)
    for name in ("main.outb", "wind.bts"):
        (old / name).write_text("old")
    (new,) = write(WINDY.replace(",2,", ",3,"))
    (kept,) = tmp_path.rglob("main.outb")
    assert (
        not old.exists()
        and not (new / "wind.bts").exists()
        and "stale" in kept.parts
        and "kept" in caplog.text
    )
    kept.with_name("wind.bts").unlink()
    assert floatdeck.read(kept.with_name("main.fst")).site.sea["WaveHs"] == 2
    assert write(WINDY) == [old] and (old / "main.outb").read_text() == "old"


def test_a_run_that_is_going_stays_in_place_with_its_common_files(write):
    going, _ = write(WINDY, STORM)
    (going / "main.sum").write_text("running")
    write(STORM)
    assert (going / "STALE.txt").exists() and floatdeck.read(going / "main.fst").rosco
    (going / "main.outb").write_text("ended")
    write(STORM)
    assert not going.exists() and [*going.parent.glob(f"stale/*/{going.name}/main.outb")]


def test_an_edited_run_is_stale_and_the_edit_is_kept(write, tmp_path):
    (run,) = write(STORM)
    set_input(run / "SeaState.dat", "WaveHs", 1.25)
    (run / "main.outb").write_text("of the edit")
    write(STORM)
    (kept,) = tmp_path.rglob("main.outb")
    assert kept.parent != run and "1.25" in kept.with_name("SeaState.dat").read_text()
    assert floatdeck.read(run / "main.fst").site.sea["WaveHs"] == 10


def test_a_folder_of_the_first_release_opens_and_keeps_its_outputs(write, tmp_path):
    folder = tmp_path / "runs"
    files = {
        "1-gale-seed1/main.fst": "a deck",
        "common/MoorDyn.dat": "its mooring",
        "runs.csv": "run,condition,seed,main_file,turbsim_input,rotor,wind_speed_m_s,wave_height_m,wave_period_s,"
        "probability,record_start_s,record_end_s,wave_seed,wind_seed,command\n"
        "1,gale,1,1-gale-seed1/main.fst,,parked,40.0,8.0,13.0,,600.0,720.0,480358458,,openfast 1-gale-seed1/main.fst\n",
    }
    hashes = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in files.items()}
    manifest = json.dumps({"format_version": 2, "kind": "cases", "files": hashes})
    for name, text in {**files, ".floatdeck": manifest, "1-gale-seed1/main.outb": "its output"}.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    (run,) = read_runs(folder)
    assert (run.folder, run.probability, run.record_end_s, run.dlc) == ("1-gale-seed1", None, 720, None)
    write(STORM)
    kept = folder / "stale/1"
    assert (kept / "1-gale-seed1/main.outb").exists() and (
        kept / "common/MoorDyn.dat"
    ).read_text() == "its mooring"


def test_a_run_that_was_going_while_the_deck_changed_keeps_its_own_common_files(write, tmp_path):
    going, waiting = write(WINDY, STORM)
    (going / "main.sum").write_text("running")
    (waiting / "wind.sum").write_text("TurbSim is running")
    before, spar = (tmp_path / "runs/common/MoorDyn.dat").read_text(), deck("oc3-spar")
    other = replace(spar, mooring=spar.mooring.updated(kBot=2.5e6))
    floatdeck.cases(other, tmp_path / "site.csv", tmp_path / "runs", force=True)
    assert going.exists() and not waiting.exists()
    (going / "main.outb").write_text("ended")
    floatdeck.cases(other, tmp_path / "site.csv", tmp_path / "runs", force=True)
    (kept,) = tmp_path.rglob("main.outb")
    assert (kept.parents[1] / "common/MoorDyn.dat").read_text() == before
    write(WINDY, STORM)
    assert (going / "main.outb").exists()


def test_the_folders_own_site_gives_the_same_runs(write, tmp_path):
    written = write(WINDY, STORM)
    (tmp_path / "mine.yaml").write_text((tmp_path / "runs/site.yaml").read_text())
    again = floatdeck.cases(deck("oc3-spar"), tmp_path / "mine.yaml", tmp_path / "runs", force=True)
    assert [path.parent for path in again] == written
