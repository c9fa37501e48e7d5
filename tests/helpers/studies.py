"""A small folder of load cases, written once and copied for each test."""

import functools
import shutil
import tempfile
from pathlib import Path

import floatdeck
from decks import deck

SITE = """name,U,TI,Hs,Tp,probability,duration_s,wind_heading_deg
breeze,8,0.1,1,7,0.75,100,0
gale,18,0.1,3,9,0.25,100,0
storm,42,0,8,13,,100,0
"""
_FOLDER = tempfile.TemporaryDirectory(prefix="floatdeck-study-")


@functools.cache
def _written():
    (site := Path(_FOLDER.name, "site.csv")).write_text(SITE)
    floatdeck.cases(deck("oc3-spar"), site, Path(_FOLDER.name, "runs"), seeds=2, openfast_version="5.0")
    return Path(_FOLDER.name, "runs")


def study_in(folder):
    return Path(shutil.copytree(_written(), folder / "runs"))


def run_of(study, name, seed=1):
    return next(study.glob(f"*-{name}-seed{seed}-*"))


def starts(study):
    """The folder, the process and the threads of each start of the stand-in."""
    log = study.parent / "starts"
    return [line.split() for line in log.read_text().splitlines()] if log.exists() else []
