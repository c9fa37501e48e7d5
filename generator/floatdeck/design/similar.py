"""The method `similar`: the whole deck by Froude's laws, with nothing sized, trimmed or tuned."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from floatdeck.checks.loads.site_doubts import IMPLAUSIBLE
from floatdeck.design.doubts.ranges import stated_values
from floatdeck.design.record import Design, DesignFigures, TowerFigures
from floatdeck.design.run.initial_conditions import with_step_for_offset
from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.errors import InputError, raise_all
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.mooring.moordyn import as_moordyn
from floatdeck.model.scale import SIMILAR, SIMILAR_KEYS, as_ratio
from floatdeck.model.values import Attachment, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.similarity.deck import Unscaled, similar_deck
from floatdeck.similarity.remark import SMALLEST_ROTOR, model_scale, with_model_scale

UNKNOWN_DIMENSION = "unknown-dimension"
_LARGEST_ROTOR = 250.0  # m of radius
_SMALLEST_MODEL = 0.1  # m of radius
_NO_HULL_CARRIES = 0.1  # a scale that leaves a thousandth of the buoyancy
_REMEDIES = {
    "SubFile": "model the substructure as rigid, with CompSub at 0",
    "IceFile": "set CompIce to 0",
    "SoilFile": "set CompSoil to 0",
    "FurlFile": "set Furling to False",
    "TFinFile": "set TFinAero to False",
    "OLAFInputFileName": "set Wake_Mod to 1",
    "FileNameRoot": "have TurbSim write a .bts field, and set WindType to 3",
    "WvKinFile": "give the components in OpenFAST's own format",
    "OL_Filename": "set Ind_StructControl to 0",
}
_MAP_LENGTHS = ("outer_epsilon", "kb_default", "cb_default", "outer_tol", "pg_cooked")


def whole_deck_scale(case: Case, file: str | None, lines: Mapping[str, int]) -> float | None:
    """The scale of a case for `similar`, and None for any other.

    A key that asks for a design is refused, since the deck would not hold what it says.
    """
    if case.method != SIMILAR:
        if not (isinstance(case.scale, str) or case.rating or case.turbine) and case.scale < _NO_HULL_CARRIES:
            message = (
                f"the method {case.method} scales only the floater, and at {as_ratio(case.scale)} that cannot carry"
                " the full-size turbine. For a scale model of the whole deck, add --method similar"
            )
            raise InputError(message, file if "scale" in lines else None, lines.get("scale"), "scale")
        return None
    keys = dict.fromkeys(key for key in stated_values(case) if key not in SIMILAR_KEYS)
    keys |= {"mooring.strategy": None} if case.mooring.strategy == "keep" else {}
    # A list's items, and a storm's keys, are named once.
    keys = dict.fromkeys(".".join(key.split(".")[:2]) for key in keys)
    message = (
        "the method similar scales the deck as it is, and cannot change this; leave it out, or first design the"
        " full-size deck with it and then scale that"
    )
    raise_all([InputError(message, file if key in lines else None, lines.get(key), key) for key in keys])
    if isinstance(case.scale, str):
        message = "the method similar needs a scale, as new length to old: 1:50 for a model, or 50:1 from one"
        raise InputError(message, file, lines.get("scale", lines.get("method")), "scale")
    return case.scale


def _refusals(deck: Deck, unscaled: list[Unscaled]) -> Iterator[InputError]:
    """A part that acts on the turbine and kept its size would give a run that looks right and is not."""
    for inputs, key in unscaled:
        if isinstance(file := inputs.get(key), Attachment):
            remedy = _REMEDIES.get(key, "switch that part off")
            yield inputs.fault(key, f"floatdeck cannot scale {file.name}, and the deck needs it; {remedy}")
    hydro = deck.floater.hydro
    if hydro and any(hydro["NAddDOF"]):
        message = (
            "generalised modes cannot be scaled, since that depends on how they were normalised; set it to 0"
        )
        yield hydro.fault("NAddDOF", message)


def _left_as_they_were(deck: Deck, unscaled: list[Unscaled]) -> Iterator[Finding]:
    names = [f"{inputs.kind}'s {key}" for inputs, key in unscaled]
    options = deck.mooring.get("Options", ()) if deck.mooring else ()
    names += [f"MAP++'s {one.split()[0]}" for one in options if one.lower().startswith(_MAP_LENGTHS)]
    for name in names:
        message = f"floatdeck has no law for {name}, so it keeps its value. If it has a dimension, scale it yourself."
        yield warning(UNKNOWN_DIMENSION, message)


def _doubts(radius: float, scale: float) -> Iterator[Finding]:
    usual, other_way = (_SMALLEST_MODEL <= radius * one <= _LARGEST_ROTOR for one in (scale, 1 / scale))
    if not usual:
        message = f"scale: {as_ratio(scale)} gives a rotor that is {2 * radius * scale:,.5g} m across."
        advice = f" The scale is new length to old; did you mean {as_ratio(1 / scale)}?"
        yield warning(IMPLAUSIBLE, message + advice * other_way)


def _lines(case: Case, source: Deck) -> tuple[Inputs | None, list[Finding]]:
    """As with the other methods, the strategy `froude` gives MoorDyn's lines. MAP++ stops on those of most models."""
    if case.mooring.strategy != "froude" or source.mooring is None or source.mooring.kind != "MAP":
        return source.mooring, []
    platform = source.floater.platform
    offset = math.hypot(platform["PtfmSurge"], platform["PtfmSway"])
    message = (
        "The lines of MAP++ are written for MoorDyn, with usual coefficients of drag and added mass. They now have"
        " inertia and damping, which the source's lack."
    )
    return with_step_for_offset(as_moordyn(source.mooring), offset), [warning("translated-input", message)]


def title_of(source: Deck, result: Deck) -> str:
    name, scale = source.simulation.title.split(", Froude-scaled ")[0].strip(), model_scale(result)
    return name if scale == 1 else f"{name or 'A deck'}, Froude-scaled {as_ratio(scale)}"


def similar(case: Case, source: Deck, scale: float) -> Design:
    """The source at `scale`, for the case's version of OpenFAST."""
    radius = source.turbine.radius
    if model_scale(source) == 1 and radius < SMALLEST_ROTOR <= radius * scale:
        source = with_model_scale(source, 1 / scale)  # someone's own model, on its way to full size
    lines, line_notes = _lines(case, source)
    unsettled, unscaled = similar_deck(replace(source, mooring=lines), scale)
    raise_all(list(_refusals(source, unscaled)))
    deck, settled = with_settled_steps(unsettled, case.openfast_version or source.provenance.version)
    tower = TowerFigures(widening=1.0, thickening=1.0, added_mass_kg=0.0)
    figures = DesignFigures(SIMILAR, scale, None, {"steel_kg": None, "ballast_kg": None}, None, tower, None)
    notes = (*_doubts(radius, scale), *_left_as_they_were(deck, unscaled), *line_notes, *settled)
    return Design(case, scale, Analysis(source), Analysis(deck), figures, notes, unsettled, tuple(settled))
