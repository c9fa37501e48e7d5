"""What a design starts from: the job, and the two decks made ready for it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from floatdeck.design.hull.ballast import with_platform
from floatdeck.errors import InputError
from floatdeck.model.case import Case
from floatdeck.model.deck import MOTION_SWITCHES, Deck, Floater
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.panel_solver import Progress
from floatdeck.physics.rotor.control_modes import off_the_steady_curve
from floatdeck.physics.rotor.steady_curve import estimated_peak, rotor_of

_ON_SEABED = 0.5  # m; a pile is often ended just above it


@dataclass(frozen=True, eq=False)
class Job:
    """A case, with the files that it names read."""

    case: Case
    floater: Deck
    turbine: Deck
    mooring: Inputs | None = None
    mesh: tuple[Array, bool] | None = None
    progress: Progress | None = None
    sizing_only: bool = False  # stop short of the panel solver; the deck is then for figures alone

    @property
    def same_turbine(self) -> bool:
        return self.floater.turbine == self.turbine.turbine


def under_thrust(
    deck: Deck, thrust: float | None, rating: float | None, whose: str, key: str
) -> tuple[Analysis, list[Finding]]:
    """The deck's analysis under its own peak thrust or a stated one, and what had to be assumed for that."""
    rotor = rotor_of(deck, rating) if deck.turbine.aero or deck.rosco else None
    if rotor:
        rotor = rotor.with_peak_thrust(thrust) if thrust else rotor
        analysis, assumption = Analysis(deck, rotor), rotor.assumption
        if not thrust and (obstacle := off_the_steady_curve(deck)):
            assumption = f"Under {obstacle.key}, {obstacle.message}. Thrust is that of normal production at full rating"
    else:
        peak = estimated_peak(deck, rating)
        analysis = Analysis(deck, peak=peak._replace(thrust=thrust or peak.thrust))
        assumption = (
            ""
            if thrust
            else "The deck has no blades that floatdeck can read. Thrust is estimated from the rotor's size"
        )
    figure = f"{analysis.peak.thrust / 1e3:,.0f} kN for the {whose} turbine. A case can state loads.{key}."
    notes = [warning("thrust-estimated", f"{assumption}: {figure}")] if assumption else []
    for caveat in rotor.caveats if rotor else ():
        notes.append(Finding(caveat.severity, caveat.code, f"{caveat.message} The design takes {figure}"))
    return analysis, notes


def afloat(source: Deck) -> tuple[Deck, list[Finding]]:
    """The floater's deck with its platform set free, or the reason why it is no floater."""
    depth, simulation = source.site.depth, source.simulation
    if source.floater.hydro is None:
        raise InputError(
            "this deck is not floating: it has no hydrodynamics (CompHydro = 0); name the floater first and"
            " the turbine second",
            source.provenance.path,
        )
    if source.mooring is None and any(
        row["Jointzi"] <= _ON_SEABED - depth for row in source.floater.hydro.table("Joints")
    ):
        raise InputError(
            f"this deck is not floating: it stands on the seabed in {depth:g} m of water and has no mooring;"
            " name the floater first and the turbine second",
            source.provenance.path,
        )
    if simulation["CompSub"]:
        raise simulation.fault(
            "CompSub",
            "floatdeck cannot scale a SubDyn hull; use a floating deck whose platform is rigid, in ElastoDyn",
        )
    if source.mooring is None:
        raise simulation.fault(
            "CompMooring",
            "this deck has no mooring whose pattern could be kept; give one as mooring.source_file in a case",
        )
    locked = [key for key in MOTION_SWITCHES if not source.floater.platform[key]]
    notes = [
        note(
            "platform-freed",
            f"The source locks the platform ({', '.join(locked)}); the new deck is free in all six motions.",
        )
    ]
    return with_platform(source, source.floater.platform.updated(dict.fromkeys(locked, True))), (
        notes if locked else []
    )


def lightened(floater: Floater) -> Floater:
    """The floater with only the potential-flow tables that statics and modes need, for speed in the loop."""
    assert floater.hydro is not None
    data = (
        PotentialFlow({n: one.tables[n] for n in ("hst", "1")}) if isinstance(one, PotentialFlow) else one
        for one in floater.hydro["PotFile"]
    )
    return replace(floater, hydro=floater.hydro.updated(PotFile=tuple(data)))
