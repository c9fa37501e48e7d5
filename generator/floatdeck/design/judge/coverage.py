"""What a design's site and factors leave unproven."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.checks.loads.caveats import listed
from floatdeck.design.basis import Basis
from floatdeck.model.case_limits import Safety
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.load_cases import dlc_of
from floatdeck.model.metocean import Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.air_gap import hull_members
from floatdeck.physics.hydro.stability import required_ratio
from floatdeck.physics.structure.buckling import STOCKY_FACTOR

_BREEZE = 5.0  # m/s; the turbulence of a lighter wind does not matter
_SHORTEST = 600.0  # s
_STEADY_ONLY = (
    "The mooring is judged under steady thrust alone, and the strength of tower and hull not at all. Chain sized so"
    " may last about a year, or break in a storm. Give a site for the ULS and FLS."
)


def _lacking_conditions(basis: Basis, site: Metocean) -> Iterator[str]:
    operating = [one for one in site.conditions if basis.is_operating(one)]
    extreme = [one for one in site.conditions if not one.probability]
    if not any(one.probability for one in site.conditions):
        yield "no condition with a probability (DLC 1.2), so fatigue, overspeed and normal nacelle acceleration"
    elif not any(one.probability for one in operating):
        yield "no operating condition with a probability (DLC 1.2), so overspeed and the fatigue of operation"
    if not any(one in operating for one in extreme):
        yield "no operating condition without a probability (DLC 1.6), so the loads of operating in a severe sea"
    if all(one in operating or dlc_of(one, False) == "6.3" for one in extreme):
        yield "no parked condition without a probability (DLC 6.1), so the loads of a storm"


def _doubtful_conditions(site: Metocean) -> Iterator[str]:
    stated = [
        one for one in site.conditions if "turbulence" in one.model_fields_set
    ]  # the loads warn of others
    if steady := [one.name for one in stated if one.wind_speed_m_s > _BREEZE and not one.turbulence]:
        yield f"The wind has no turbulence in {listed(steady)}, so fatigue, extremes and overspeed are far too low."
    if short := [one.name for one in site.conditions if one.duration_s < _SHORTEST]:
        yield f"duration_s is under {_SHORTEST:g} s in {listed(short)}, so the loads are too low. Is it in minutes?"
    normal = max((one.wave_height_m for one in site.conditions if one.probability), default=0.0)
    highest = max((one.wave_height_m for one in site.conditions if not one.probability), default=normal)
    if highest < normal:
        yield f"No severe sea or storm reaches the normal sea of Hs {normal:g} m, so the ULS is judged too mildly."


def _factors_under_the_rule(basis: Basis, analysis: Analysis) -> Iterator[str]:
    safety = basis.case.safety
    usual = Safety(consequence_class=safety.consequence_class)
    of_class = f"class {safety.consequence_class} of DNV-ST-0119"
    for key, least, source in (
        *((name, factor, of_class) for name, factor in usual.line_factors._asdict().items()),
        *(
            (name, STOCKY_FACTOR, "even a stocky shell in DNV-RP-C202")
            for name in ("tower_material", "hull_material")
        ),
        *(
            (name, getattr(usual, name), "IEC 61400-3's normal load cases")
            for name in ("tower_load", "hull_load")
        ),
    ):
        if (stated := getattr(safety, key)) and stated < least:
            yield f"safety.{key} is {stated:g}, under the {least:g} of {source}. Leave it out for the rule's."
    if safety.breaking_share > usual.breaking_share:
        yield f"safety.breaking_share is {safety.breaking_share:g}, over the {usual.breaking_share:g} of DNV-ST-0119."
    required = required_ratio(hull_members(analysis.deck))
    if (ratio := basis.case.limits.area_ratio) and ratio < required and not analysis.is_tlp:
        yield f"limits.area_ratio is {ratio:g}, under the {required:g} that 46 CFR 174.045 asks of this kind of hull."


def coverage_findings(basis: Basis, analysis: Analysis) -> Iterator[Finding]:
    site = basis.job.metocean
    if site is None:
        yield note("steady-thrust-only", _STEADY_ONLY)
        return
    for lacking in _lacking_conditions(basis, site):
        yield warning("site-incomplete", f"The site has {lacking} are not judged.")
    for message in _doubtful_conditions(site):
        yield warning("site-incomplete", message)
    for message in _factors_under_the_rule(basis, analysis):
        yield warning("factor-under-rule", message)
