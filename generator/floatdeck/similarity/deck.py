"""A whole deck at another scale. Only numbers change, so the inverse scale gives the deck back."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from floatdeck.formats.syntax.layout import layout
from floatdeck.model.deck import Deck, Floater, Site, Turbine
from floatdeck.model.dimensions.floater import DIMENSIONS, dimension_in
from floatdeck.model.dimensions.froude import scale_potential_flow, scale_value
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.mooring.moordyn import with_defaults_stated
from floatdeck.model.run.time_steps import with_module_steps
from floatdeck.model.values import Attachment, Inputs, Table, is_number
from floatdeck.similarity.files import scaled_file
from floatdeck.similarity.laws import own_power, power_of
from floatdeck.similarity.numbers import dividing_into, in_step_with, made_of, tidied, times
from floatdeck.similarity.remark import model_scale, with_model_scale
from floatdeck.similarity.units import FORCE

_SETTLING = {"dtIC": 2.0, "TmaxIC": 60.0}  # s; MoorDyn's defaults
# A section of a BeamDyn blade is its place, then its 6 × 6 stiffness and its 6 × 6 mass for each metre.
_SECTION = (0, *(corner + (i > 2) + (j > 2) for corner in (FORCE, 2) for i in range(6) for j in range(6)))


class Unscaled(NamedTuple):
    """An input or a file that stays as it was, though it may have a dimension."""

    inputs: Inputs
    key: str


def with_all_defaults_stated(mooring: Inputs) -> Inputs:
    """MoorDyn's defaults are for full size, so each that has a dimension must be written out to be scaled."""
    if mooring.kind != "MoorDyn":
        return mooring
    settling = {key: value for key, value in _SETTLING.items() if key not in mooring}
    return with_defaults_stated(mooring).updated(settling)


@dataclass
class _Scaler:
    scale: float
    unscaled: dict[tuple[str, str], Unscaled] = field(default_factory=dict)
    done: dict[int, Any] = field(default_factory=dict)  # what shares a file still does afterwards

    def keep(self, inputs: Inputs, key: str, value: Any) -> Any:
        self.unscaled.setdefault((inputs.kind, key), Unscaled(inputs, key))
        return value

    def nested(self, inputs: Inputs, key: str, value: Inputs | PotentialFlow | Attachment) -> Any:
        if isinstance(value, Attachment):
            return scaled_file(inputs, key, value, self.scale) or self.keep(inputs, key, value)
        if id(value) not in self.done:
            self.done[id(value)] = (
                self.module(value) if isinstance(value, Inputs) else scale_potential_flow(value, self.scale)
            )
        return self.done[id(value)]

    def value(self, inputs: Inputs, key: str, value: Any) -> Any:
        if isinstance(value, Inputs | PotentialFlow | Attachment) and key not in ("EA", "BA", "EI"):
            return self.nested(inputs, key, value)
        if isinstance(value, tuple) and any(
            isinstance(v, Inputs | PotentialFlow | Attachment) for v in value
        ):
            return tuple(self.value(inputs, key, part) for part in value)
        if key == "Sections":
            return tuple(self.entries(section, _SECTION) for section in value)
        power = power_of(inputs, key)
        # The tables' wildcards would give a law to a setting of someone's own build of ROSCO.
        if power is None or (inputs.kind == "ROSCO" and key not in layout("ROSCO")):
            return self.keep(inputs, key, value)
        if isinstance(power, tuple):
            return (
                self.entries(value, power) if isinstance(value, tuple) else self.entries((value,), power)[0]
            )
        if power and inputs.kind in DIMENSIONS and own_power(inputs.kind, key) is None:
            dimension = dimension_in(inputs, key)
            assert dimension is not None
            return tidied(scale_value(key, value, dimension, self.scale))
        return times(value, self.scale**power)

    def entries(self, values: tuple[float, ...], powers: tuple[float, ...]) -> tuple[float, ...]:
        scaled = (times(value, self.scale**power) for value, power in zip(values, powers, strict=False))
        return (*scaled, *values[len(powers) :])

    def module(self, inputs: Inputs) -> Inputs:
        changes = {}
        for key, value in inputs.values.items():
            if isinstance(value, Table):
                rows = (
                    row.updated(**{name: self.value(inputs, name, cell) for name, cell in row.cells.items()})
                    for row in value
                )
                changes[key] = Table(tuple(rows))
            else:
                changes[key] = self.value(inputs, key, value)
        return inputs.updated(changes)


def _with_steps_in_step(deck: Deck) -> Deck:
    main, every = deck.simulation["DT"], deck.simulation["DT_Out"]
    if not is_number(main):
        return deck
    deck = with_module_steps(deck, lambda inputs, key: in_step_with(inputs[key], main))
    if is_number(every):
        deck = replace(deck, simulation=deck.simulation.updated(DT_Out=in_step_with(every, main)))
    if deck.controller and deck.rosco and is_number(logged := deck.rosco.get("DT_Out")):
        rosco = deck.rosco.updated(DT_Out=in_step_with(logged, main))
        servo = deck.controller.servo.updated(DLL_InFile=rosco)
        deck = replace(deck, controller=replace(deck.controller, servo=servo))
    return deck


def _with_same_waves(old: Inputs, new: Inputs) -> Inputs:
    """One step more in the record would draw another random sea from the same seed."""
    if min(old["WaveTMax"], old["WaveDT"]) <= 0:
        return new
    count = math.ceil(old["WaveTMax"] / old["WaveDT"])
    return new.updated(WaveDT=dividing_into(count, new["WaveTMax"], new["WaveDT"]))


def _with_same_memory(old: Deck, new: Deck) -> Deck:
    """The count of steps in the radiation memory sets the frequencies that its kernel is made from."""
    step, before, after = old.simulation["DT"], old.floater.hydro, new.floater.hydro
    if before is None or after is None or not is_number(step) or step <= 0:
        return new
    length = made_of(math.ceil(before["RdtnTMax"] / step), after["RdtnTMax"], new.simulation["DT"])
    return replace(new, floater=replace(new.floater, hydro=after.updated(RdtnTMax=length)))


def _member_lengths(hydro: Inputs) -> list[float]:
    joints = {row["JointID"]: [row[f"Joint{axis}i"] for axis in "xyz"] for row in hydro.table("Joints")}
    ends = ((joints.get(row["MJointID1"]), joints.get(row["MJointID2"])) for row in hydro.table("Members"))
    return [
        math.sqrt(sum((p - q) ** 2 for p, q in zip(a, b, strict=True))) if a and b else 0.0 for a, b in ends
    ]


def _with_same_elements(old: Inputs, new: Inputs) -> Inputs:
    """HydroDyn rounds each member's length over MDivSize up, and that is often a whole number."""
    members = zip(
        *(one.table("Members") for one in (old, new)), *map(_member_lengths, (old, new)), strict=True
    )
    sizes = [
        dividing_into(math.ceil(was / before["MDivSize"]), length, after["MDivSize"])
        if before["MDivSize"] > 0
        else after["MDivSize"]
        for before, after, was, length in members
    ]
    return new.updated(Members=new.table("Members").with_columns(MDivSize=sizes))


def similar_deck(deck: Deck, scale: float) -> tuple[Deck, list[Unscaled]]:
    """The deck with lengths `scale` times as great and all else by Froude's laws, and what had no law."""
    if scale == 1:
        return replace(deck, design=None), []
    scaler = _Scaler(scale)
    scaled, turbine, floater, site = scaler.module, deck.turbine, deck.floater, deck.site
    mooring = deck.mooring and with_all_defaults_stated(deck.mooring)
    new = Deck(
        scaled(deck.simulation),
        Turbine(
            scaled(turbine.structure),
            turbine.aero and scaled(turbine.aero),
            tuple(map(scaled, turbine.beam_blades)),
        ),
        Floater(
            scaled(floater.platform),
            floater.hydro and _with_same_elements(floater.hydro, scaled(floater.hydro)),
            tuple(map(scaled, floater.dampers)),
        ),
        mooring and scaled(mooring),
        deck.controller and replace(deck.controller, servo=scaled(deck.controller.servo)),
        Site(
            scaled(site.environment),
            site.wind and scaled(site.wind),
            site.sea and _with_same_waves(site.sea, scaled(site.sea)),
        ),
        deck.provenance,
    )
    new = with_model_scale(_with_same_memory(deck, _with_steps_in_step(new)), model_scale(deck) * scale)
    return new, list(scaler.unscaled.values())


def at_full_size(deck: Deck) -> Deck:
    """The deck that a model stands for. Any other deck is given back."""
    scale = model_scale(deck)
    return deck if scale == 1 else similar_deck(deck, 1 / scale)[0]
