"""The public functions. Each imports what it needs when called, so that the command starts quickly."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from floatdeck.model import input_access

if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from floatdeck.checks.loads.result import Loads
    from floatdeck.checks.loads.simulated import Results
    from floatdeck.checks.result import Check
    from floatdeck.diffs.difference import Diff, Tolerances
    from floatdeck.diffs.outputs import OutputDiff
    from floatdeck.jobs.calibrate.calibration import RecordLike
    from floatdeck.jobs.calibrate.result import Calibration
    from floatdeck.jobs.load_deck import DeckLike
    from floatdeck.jobs.load_site import SiteLike
    from floatdeck.model.arrays import Arrays
    from floatdeck.model.deck import Deck


def _inputs_by_name() -> input_access.InputAccess:
    from floatdeck.jobs.inputs import access

    return access


input_access.provide(_inputs_by_name)


def read(path: str | os.PathLike[str]) -> Deck:
    """Read a deck of FAST 8.16 or of any OpenFAST version up to 5.0, with the files that it names.

    Args:
        path: A .fst file, a folder with exactly one, or a built-in name. A file or folder of the same name
            comes before a built-in deck.

    Returns:
        The `Deck`. Its inputs keep OpenFAST's units.

    Raises:
        InputError: A file is missing or cannot be used. The error gives the file, line and key.

    Example:
        >>> floatdeck.read("oc4-semi") == floatdeck.read("iti-barge")
        False
    """
    from floatdeck.jobs.load_deck import load_as_it_is

    return load_as_it_is(path)


def write(
    deck: Deck, directory: str | os.PathLike[str], *, openfast_version: str | None = None, force: bool = False
) -> Path:
    """Write a self-contained deck. The folder appears complete or not at all.

    A deck from `upscale` comes with its case.yaml and summary.json. Warnings, such as a changed time step,
    go to the logger "floatdeck", and so do the errors and warnings that `check` gives for the written deck.
    If that logger's level is above WARNING, the check is skipped, which saves most of a write's time.

    Args:
        deck: A deck from `read`, `upscale` or `from_fst_vt`.
        directory: The folder to write.
        openfast_version: "3.5", "4.0", "4.1", "4.2" or "5.0". The default is the deck's own version, or the
            nearest one that can be written.
        force: Replace a folder that floatdeck wrote earlier. Other files in it are kept.

    Returns:
        The path of the .fst file.

    Raises:
        InputError: The folder may not be replaced, or the deck uses a feature that the version lacks.

    Example:
        >>> floatdeck.write(floatdeck.read("iti-barge"), "barge", openfast_version="4.1").name
        'main.fst'
    """
    import logging

    from floatdeck.formats.rosco.library import REPLACED, with_library
    from floatdeck.jobs.write_deck import write_deck

    loadable = with_library(deck)
    if deck.is_as_designed:
        from floatdeck.jobs.upscale import write_design

        written = write_design(loadable, Path(directory), openfast_version, force)[0]
    else:
        written = write_deck(loadable, Path(directory), openfast_version, force)
    replaced = (found for found in loadable.reading_notes() if found.code == REPLACED)
    logger = logging.getLogger("floatdeck")
    for found in (*replaced, *written.findings) if logger.isEnabledFor(logging.WARNING) else ():
        if found.severity != "note":
            logger.warning("%s", found.message)
    return written.main_file


def upscale(floater: DeckLike, turbine: DeckLike | None = None, **options: Any) -> Deck:
    """Design the floater, its ballast and its mooring for a turbine, and retune the controller.

    Args:
        floater: The deck that the floater comes from: a `Deck`, a path or a built-in name. It may also be
            a case file or an example's name, whose values the options then override.
        turbine: The deck that the turbine comes from. The default is the floater's own turbine.
        **options: The keys of a case (docs/case.md), with a dictionary for each section. The usual ones are
            `rating` (MW), `depth` (m), `hub_height` (m), `method`, `limits`, and `scale` (a ratio of
            lengths, "tilt" or "moment"). `method="similar", scale="1:50"` scales the whole deck to a model.

    Returns:
        The new `Deck`. Give it to `write` to get the files.

    Raises:
        InputError: A deck or an option cannot be used.
        DesignError: No design meets the limits. The error names the limit.

    Example:
        >>> larger = floatdeck.upscale("oc4-semi", rating=10, depth=150, scale=1.3)
        >>> round(floatdeck.check(larger).draft_m, 1)
        26.0
    """
    import logging

    from floatdeck.jobs.load_case import make_case
    from floatdeck.jobs.upscale import case_doubts, design

    deck = design(*make_case(floater, turbine, options))
    for found in case_doubts(deck):
        logging.getLogger("floatdeck").warning("%s", found.message)
    return deck


def check(deck: DeckLike, *, about: Sequence[float] = (0.0, 0.0, 0.0)) -> Check:
    """Compute a deck's mass, equilibrium, natural periods, RAOs and stability, and find its faults.

    Nothing is simulated. A fault in the model, such as a floater that sinks, is a finding and raises nothing.

    Args:
        deck: A `Deck`, a path or a built-in name.
        about: The point (m) that the 6 × 6 matrices refer to, from the origin at still water.

    Returns:
        A `Check`. The name of each figure ends in its unit, and a figure that cannot be known is None.

    Raises:
        InputError: The deck cannot be read.

    Example:
        >>> result = floatdeck.check("oc4-semi")
        >>> result.ok, round(result.periods_s["heave"])
        (True, 17)
    """
    from floatdeck.checks.rules import check_analysis
    from floatdeck.jobs.load_deck import load_as_it_is
    from floatdeck.physics.analysis import Analysis

    deck = load_as_it_is(deck)
    if not deck.is_as_designed:
        return check_analysis(Analysis(deck), about)
    from floatdeck.design.record import design_of

    return check_analysis(design_of(deck).result.of(deck), about)  # under any thrust that its case states


def loads(deck: DeckLike, site: SiteLike | None = None) -> Loads:
    """Compute a deck's extremes and fatigue in wind, waves and current. Nothing is simulated.

    Args:
        deck: A `Deck`, a path or a built-in name.
        site: A built-in name, a YAML, CSV or .xlsx file, or a dictionary with a site file's keys. Without one,
            the deck's own sea and mean wind.

    Returns:
        A `Loads`. A figure that cannot be modelled is None, with a finding that says why.

    Raises:
        InputError: The deck or the site cannot be read.

    Example:
        >>> heave = floatdeck.loads("oc3-spar").conditions[0]["heave_m"]
        >>> heave["min"] < heave["mean"] < heave["max"]
        True
    """
    from floatdeck.jobs.load_deck import load
    from floatdeck.jobs.loads import loads_of

    return loads_of(load(deck), site)


def raos(deck: DeckLike, periods: Sequence[float] | None = None, *, heading: float | None = None) -> Arrays:
    """Give the six RAOs at the platform's reference point, in still air, with drag linearised for the deck's sea.

    Args:
        deck: A `Deck`, a path or a built-in name.
        periods: The wave periods (s); by default from 3 to 40.
        heading: Where the waves go (deg); by default `WaveDir`.

    Returns:
        `Arrays` with `period`, `omega`, and `surge` to `yaw` in m/m and deg/m. The RAOs are complex: under
        waves of cos(ωt) at the origin, a motion is the real part of RAO × exp(iωt).

    Raises:
        InputError: The deck cannot be read or has no equilibrium, or its WAMIT files lack the heading.

    Example:
        >>> round(float(abs(floatdeck.raos("iti-barge", [30])["heave"][0])), 1)
        1.0
    """
    from floatdeck.jobs import arrays
    from floatdeck.jobs.load_deck import load

    return arrays.raos(load(deck), periods, heading)


def hydrodynamics(
    deck: DeckLike, periods: Sequence[float] | None = None, *, heading: float | None = None
) -> Arrays:
    """Give the hull's added mass, radiation damping and wave excitation, about the platform's reference point.

    The coefficients are dimensional, and are the sum of all WAMIT bodies and of the members' strip theory.

    Args:
        deck: A `Deck`, a path or a built-in name.
        periods: The wave periods (s); by default those of the WAMIT files.
        heading: Where the waves go (deg); by default `WaveDir`.

    Returns:
        `Arrays` with `period`, `omega`, `added_mass` and `damping` (period × load × motion), and the complex
        `excitation` (period × load) for a metre of amplitude. Units are SI, with angles in rad.

    Raises:
        InputError: The deck cannot be read or has no HydroDyn, or its WAMIT files lack the heading.

    Example:
        >>> floatdeck.hydrodynamics("oc3-spar", [8, 12])["added_mass"].shape
        (2, 6, 6)
    """
    from floatdeck.jobs import arrays
    from floatdeck.jobs.load_deck import load

    return arrays.hydrodynamics(load(deck), periods, heading)


def spectra(deck: DeckLike, condition: Mapping[str, Any] | None = None) -> Arrays:
    """Give the response spectra behind `loads`, for one condition. Its warnings go to the logger "floatdeck".

    Args:
        deck: A `Deck`, a path or a built-in name.
        condition: The keys of a site's condition; by default the deck's own sea and mean wind.

    Returns:
        `Arrays` with `omega` (rad/s), `wave_elevation_m`, and each quantity of `loads`, as one-sided spectra
        over `omega`.

    Raises:
        InputError: The deck or the condition cannot be used, or the response cannot be modelled.

    Example:
        >>> floatdeck.spectra("oc3-spar", {"wave_height_m": 4, "wave_period_s": 9}).units["pitch_deg"]
        'deg² s/rad'
    """
    from floatdeck.jobs import arrays
    from floatdeck.jobs.load_deck import load

    return arrays.spectra(load(deck), condition)


def cases(
    deck: DeckLike,
    site: SiteLike,
    directory: str | os.PathLike[str],
    *,
    seeds: int = 1,
    openfast_version: str | None = None,
    force: bool = False,
    dlc: Sequence[str | float] | str = (),
    all_headings: bool = False,
    headings: Sequence[float] = (),
    misalignments: Sequence[float] = (),
) -> list[Path]:
    """Write a deck that is ready to run for each condition of a site and each seed.

    Args:
        deck: A `Deck`, a path or a built-in name.
        site: A built-in name, a YAML, CSV or .xlsx file, or a dictionary with a site file's keys.
        directory: The folder to write. Its runs.csv lists the runs.
        seeds: How many decks each condition gets.
        openfast_version: The version to write; by default the deck's.
        force: Whether to write into a folder of load cases that exists. Runs that have not changed are not touched.
        dlc: The design load cases to write, of 1.1, 1.2, 1.3, 1.6, 6.1, 6.3, 9.2 and 10.2. Without any, each
            condition is written as it stands.
        all_headings: Write each condition that has no heading from twelve, as `loads` assumes.
        headings: Write those conditions toward these headings (deg) instead.
        misalignments: Turn the waves by each of these angles (deg). The default is each DLC's own.

    Returns:
        The path of each .fst file. Where a wind.inp stands beside one, run TurbSim on that first.

    Raises:
        InputError: An input cannot be used, or the folder is taken.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("site.csv").write_text("name,wave_height_m,wave_period_s\\nswell,3,12")
        >>> [path.parent.name[:11] for path in floatdeck.cases("oc3-spar", "site.csv", "runs", seeds=2)]
        ['swell-seed1', 'swell-seed2']
    """
    import logging

    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.cases.write import selection_of, write_cases
    from floatdeck.jobs.load_deck import load

    names = str(dlc).split(",") if isinstance(dlc, str | float) else dlc
    selection = selection_of(names, headings, all_headings, misalignments)
    written = write_cases(
        with_library(load(deck)), site, Path(directory), seeds, openfast_version, force, None, selection
    )
    for found in written.findings:
        if found.severity != "note":
            logging.getLogger("floatdeck").warning("%s", found.message)
    return [Path(directory, run.main_file) for run in written.runs]


def run(
    directory: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    openfast: str | None = None,
    turbsim: str | None = None,
    scheduler: str | None = None,
) -> dict[str, str]:
    """Run the load cases that `cases` wrote and that are not yet done. Failures go to the logger "floatdeck".

    Args:
        directory: The folder of load cases.
        jobs: How many run at once; by default one for each core.
        openfast: The program; by default $OPENFAST, or openfast on the PATH.
        turbsim: By default $TURBSIM, or turbsim beside OpenFAST or on the PATH.
        scheduler: The address or the file of a dask scheduler, whose workers then do the runs.

    Returns:
        The state of each run by its folder's name: "done", "failed", "cut-off", "diverged" or "missing".

    Raises:
        InputError: The folder has no load cases, or a program is missing or of another version.

    Example:
        >>> floatdeck.run(".")
        Traceback (most recent call last):
        floatdeck.errors.InputError: .: this folder has no runs.csv; name one that `floatdeck cases` wrote
    """
    import logging

    from floatdeck.jobs.running.folder import Options, run_folder

    options, log = Options(openfast, turbsim, jobs=jobs, scheduler=scheduler), logging.getLogger("floatdeck")
    ran = run_folder(
        Path(directory), options, lambda found: log.warning("%s %s", found.file or "", found.message)
    )
    return {name: status.state.value for name, status in ran.statuses.items()}


def results(*paths: str | os.PathLike[str], start: float | None = None) -> Results:
    """Give the loads table of a folder of load cases, or the statistics and DELs of any output files.

    Args:
        paths: One folder that `cases` wrote, or any number of OpenFAST's output files.
        start: For files, the time (s) before which the record is left out.

    Returns:
        The `Results`. Runs that cannot be used are among its findings, and make `ok` False.

    Raises:
        InputError: A file is cut off, or is no output of OpenFAST's.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("a.out").write_text("Time PtfmPitch\\n(s) (deg)\\n0 1\\n1 3\\n")
        >>> floatdeck.results("a.out").runs[0]["channels"]["PtfmPitch"]["mean"]
        2.0
    """
    from floatdeck.jobs.results.of_paths import results_of

    named = (one for path in paths for one in ([path] if isinstance(path, str | os.PathLike) else path))
    return results_of([Path(path) for path in named], start)[0]


def calibrate(
    deck: DeckLike,
    decays: Sequence[RecordLike] | RecordLike,
    *,
    fit: Sequence[str] | str = (),
    scale: float | str = 1.0,
) -> Calibration:
    """Fit a deck's stiffness and damping to records of free decays. OpenFAST is not needed.

    Args:
        deck: A `Deck`, a path or a built-in name.
        decays: The records. Each is a table, an output of OpenFAST, or a dictionary of arrays, with time (s) and
            one or more motions (m, deg), under headings such as "Time" and "Heave (m)".
        fit: The inputs to fit. The default is "AddCLin", "AddBLin" and "AddBQuad", each of which stands for its
            diagonal entry of every released motion.
        scale: The records' lengths over the deck's, such as 0.02 or "1:50".

    Returns:
        The `Calibration`. Read its `findings` before you use its `deck`.

    Raises:
        InputError: A record cannot be read, is too short or holds no decay, or an input cannot be fitted.
        DesignError: No fit was found.

    Example:
        >>> floatdeck.calibrate("oc3-spar", {"Time": range(100), "Heave": [0.0] * 100})
        Traceback (most recent call last):
        floatdeck.errors.InputError: decay 1: heave does not move by more than its noise, so the record holds no decay
    """
    from floatdeck.jobs.calibrate import calibration
    from floatdeck.jobs.load_deck import load

    is_one = isinstance(decays, str | os.PathLike) or hasattr(decays, "keys")
    records: Any = [decays] if is_one else list(decays)  # type: ignore[arg-type]
    return calibration.calibrate(load(deck), records, [fit] if isinstance(fit, str) else fit, scale)


def diff_outputs(
    old: str | os.PathLike[str],
    new: str | os.PathLike[str],
    *,
    rtol: float = 0.01,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
    scale: float = 1.0,
    start: float | None = None,
) -> OutputDiff:
    """Find the channels whose statistics, DELs or series differ between two outputs, or two folders of runs.

    Args:
        old: An output file, or a folder that `cases` wrote.
        new: Another of the same kind.
        rtol: The relative tolerance. A figure smaller than its channel's σ is judged against that σ.
        atol: The absolute tolerance, in each new channel's unit.
        tolerances: Maps a channel to its own relative tolerance, or to a (relative, absolute) pair.
        ignore: Channels to leave out. These and the keys of `tolerances` take * and ?.
        scale: New over old lengths. The old output's time and channels are scaled by Froude's laws.
        start: For files, the time (s) of the new output before which both are left out.

    Returns:
        An `OutputDiff`.

    Raises:
        InputError: An output cannot be read, or an option cannot be used.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("a.out").write_text("Time PtfmHeave\\n(s) (m)\\n0 0\\n1 1\\n")
        >>> _ = pathlib.Path("b.out").write_text("Time PtfmHeave\\n(s) (m)\\n0 0\\n2 4\\n")
        >>> floatdeck.diff_outputs("a.out", "b.out", scale=4).same
        True
    """
    from floatdeck.diffs.difference import rules_of
    from floatdeck.jobs.results.comparison import output_difference

    return output_difference(Path(old), Path(new), rules_of(rtol, atol, tolerances, ignore), scale, start)


def diff(
    old: DeckLike,
    new: DeckLike,
    *,
    rtol: float = 1e-9,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
    module: str | None = None,
) -> Diff:
    """Find the inputs that differ in meaning between two decks, whatever their versions and layouts.

    Two numbers are the same when they differ by at most `atol` + `rtol` × the larger. A key is an input's
    name, a table's column or "Module.Key", in any letter case, and may hold the wildcards * and ?.

    Args:
        old: A `Deck`, a path or a built-in name.
        new: The deck to compare it with, given likewise.
        rtol: The relative tolerance, as a fraction.
        atol: The absolute tolerance, in each input's own unit.
        tolerances: Maps a key to its own relative tolerance, or to a (relative, absolute) pair.
        ignore: Keys to leave out.
        module: Compare only the modules whose names start with this, such as "HydroDyn".

    Returns:
        A `Diff`.

    Raises:
        InputError: A deck cannot be read, or an option cannot be used.

    Example:
        >>> changes = floatdeck.diff("oc4-semi", "iti-barge", module="ElastoDyn").changes
        >>> "PtfmMass" in [change.key for change in changes]
        True
    """
    from floatdeck.diffs.difference import difference
    from floatdeck.jobs.load_deck import load_as_it_is

    return difference(
        load_as_it_is(old), load_as_it_is(new), rtol, atol, tolerances, ignore, module, check=check
    )


def assert_unchanged(
    case: str | os.PathLike[str],
    *,
    update: bool = False,
    rtol: float = 1e-3,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
) -> None:
    """Design a case again, and fail unless it gives its stored deck. This is meant for use in a test.

    Args:
        case: The case file. The stored deck of NAME.yaml is the folder NAME.stored beside it; that of a
            case.yaml which `upscale` wrote is its own folder.
        update: Store the deck if it is new or has changed, and do not fail.
        rtol: The relative tolerance. The default allows for another machine's rounding.
        atol: The absolute tolerance, in each input's own unit.
        tolerances: Tolerances for single keys, as for `diff`.
        ignore: Keys to leave out, as for `diff`.

    Raises:
        AssertionError: The decks differ, or none is stored. The message names each input that moved.
        InputError: The case or one of its decks cannot be used.
        DesignError: No design meets the case's limits.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("barge.yaml").write_text("{floater: iti-barge, scale: 1.1}")
        >>> floatdeck.assert_unchanged("barge.yaml", update=True)
        >>> floatdeck.assert_unchanged("barge.yaml")
    """
    __tracebackhide__ = True
    from floatdeck.jobs.regress import regress_case

    result = regress_case(Path(case), update, rtol, atol, tolerances, ignore)
    if result.status not in ("same", "stored"):
        raise AssertionError(f"{case} does not give its stored deck:\n{result.explanation()}")


def to_fst_vt(deck: DeckLike, directory: str | os.PathLike[str]) -> dict[str, Any]:
    """Give a deck as the `fst_vt` dictionary of openfast-io and WEIS, for OpenFAST 5.0.

    This needs the `weis` extra, and for a deck with ROSCO the `rosco` extra too.

    Args:
        deck: A `Deck`, a path or a built-in name.
        directory: A new folder. The dictionary refers to WAMIT and wind files by path, so the deck is also
            written there, and the folder must be kept.

    Returns:
        The dictionary, with OpenFAST's names and units.

    Raises:
        InputError: An extra is missing, the folder cannot be written, or openfast-io cannot read the deck.

    Example:
        >>> fst_vt = floatdeck.to_fst_vt("iti-barge", "for-weis")
        >>> fst_vt["ElastoDyn"]["PtfmMass"]
        5452000.0
    """
    from floatdeck.jobs import weis
    from floatdeck.jobs.load_deck import load

    return weis.to_fst_vt(load(deck), Path(directory))


def from_fst_vt(fst_vt: dict[str, Any]) -> Deck:
    """Give the deck that a `fst_vt` dictionary describes. This needs the `weis` extra.

    The deck passes through openfast-io's writer, which rounds mooring data to four decimals and keeps only
    the output channels that it knows.

    Args:
        fst_vt: A complete dictionary of openfast-io 5, for OpenFAST 5.0. It is not changed.

    Returns:
        The `Deck`.

    Raises:
        InputError: The extra is missing, or the dictionary is incomplete or for another version.

    Example:
        >>> fst_vt = floatdeck.to_fst_vt("iti-barge", "from-weis")
        >>> fst_vt["ElastoDyn"]["PtfmMass"] -= 209e3
        >>> floatdeck.check(floatdeck.from_fst_vt(fst_vt)).masses_kg["platform"]
        5243000.0
    """
    from floatdeck.jobs import weis

    return weis.from_fst_vt(fst_vt)
