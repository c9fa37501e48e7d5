"""Which findings merely follow from another, and which stay once that one is mended."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding

_UNMOORED = frozenset({"unstable-for-tow-out", "small-righting-area"})
_AT_REST = frozenset(
    {
        *("heave-imbalance", "no-equilibrium", "capsizes", "unstable-mode", "static-lean", "large-tilt"),
        *("slack-tendon", "anchor-uplift", "start-tension", "wave-grid-too-small"),
    }
)
_PERIODS = frozenset({"negative-surge-damping", "yaw-near-roll", "pitch-in-waves"})
_OF_TURBINE = frozenset({"negative-damping", "tower-resonance"})
_IN_MOTION = _PERIODS | _OF_TURBINE
_ALL = _UNMOORED | _AT_REST | _IN_MOTION
_OF_LINES = _AT_REST | _PERIODS
_OF_BALANCE = ("buoyancy-counted-twice", "buoyancy-missing", "mass-counted-twice", "wrong-unit")
# Each code, and the findings that mean nothing while it stands.
_VOIDS: dict[str, frozenset[str]] = {
    **dict.fromkeys((*_OF_BALANCE, "wamit-origin"), _ALL),
    "wrong-unit": _ALL | {"overstretched-line"},
    "fixed-connection": _ALL
    | {"power-cable", "anchor-off-seabed", "slack-line", "overstretched-line", "channel-meaning"},
    **dict.fromkeys(("odd-line", "anchor-off-seabed"), _OF_LINES),
    "line-too-soft": _OF_LINES | {"overstretched-line"},
    "hst-holds-weight": _PERIODS | {"negative-damping"},
    "ballast-counted-twice": _IN_MOTION,
    "heave-imbalance": _ALL - {"heave-imbalance", "capsizes"},
    "capsizes": _ALL - {"heave-imbalance", "capsizes"},
    "controller-mismatch": frozenset({"start-off-working-point"}),
}
# Wrong WAMIT data spoil only what is computed from that file.
_VOIDS_BY_FILE = {
    "hst": (_ALL - {"heave-imbalance"})
    | {"hst-holds-weight", "displacement-mismatch", "negative-hydrostatic-stiffness"},
    "1": _IN_MOTION | {"hst-holds-weight"},
    "3": frozenset({"hst-holds-weight"}),
}
# Each code, and the findings that it can bring about but need not.
_MAY_CAUSE = {
    **dict.fromkeys(("odd-line", "anchor-off-seabed", "line-too-soft"), _OF_TURBINE),
    **dict.fromkeys(("added-load-ignored", "aground"), _ALL),
    "controller-mismatch": frozenset({"negative-damping", "negative-surge-damping"}),
    "mode-shape-sum": frozenset({"tower-resonance", "time-step-too-long"}),
}
_ONCE = "Once"
_ONLY_AS_ERRORS = ("heave-imbalance", "controller-mismatch", "anchor-off-seabed")


@dataclass(frozen=True)
class Diagnosis(Finding):
    """A finding with what is needed to tell causes from symptoms.

    Attributes:
        advice: A remedy that holds only if no other finding explains this one.
        mended: The deck without this fault, in which the findings that it may cause are looked for again.
    """

    advice: str = ""
    mended: Deck | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, found: Finding, advice: str = "", mended: Deck | None = None) -> Diagnosis:
        return cls(found.severity, found.code, found.message, found.file, found.line, advice, mended)


def _voided_by(cause: Finding) -> frozenset[str]:
    if cause.code == "implausible-hydrodynamics":
        return _VOIDS_BY_FILE.get(cause.file.rpartition(".")[2].lower(), _VOIDS_BY_FILE["hst"])
    return _VOIDS.get(cause.code, frozenset())


def _plain(found: Finding, *remarks: str) -> Finding:
    message = " ".join(part for part in (found.message, *remarks) if part)
    return Finding(found.severity, found.code, message, found.file, found.line)


def _told(found: Finding, causes: Sequence[Finding]) -> Finding | None:
    """The finding with its cause or else its advice, or None if it only repeats its cause."""
    advice = found.advice if isinstance(found, Diagnosis) else ""
    sure = [cause for cause in causes if found.code in _voided_by(cause)]
    if not sure:
        likely = next((one for one in causes if found.code in _MAY_CAUSE.get(one.code, ())), None)
        return _plain(found, advice, f"It may follow from the finding {likely.code}." if likely else "")
    if found.severity != "error":
        return None
    if advice:
        return _plain(found, f"This follows from the finding {sure[0].code}; mend that first.")
    if all(cause.severity != "error" for cause in sure):
        return _plain(found, f"It may follow from the finding {sure[0].code}.")
    return None


def _as_remaining(found: Finding, root: Finding, before: Sequence[Finding]) -> Finding:
    """A finding of the mended deck. It says so, unless mending changed nothing in it."""
    if found.message.startswith(_ONCE) or any(found.message.startswith(one.message) for one in before):
        return found
    return replace(found, message=f"{_ONCE} {root.code} is mended, this remains. {found.message}")


def explained(
    findings: Sequence[Finding], recheck: Callable[[Deck], Sequence[Finding]] | None = None
) -> list[Finding]:
    """The findings less those that merely follow. `recheck` gives the findings of a mended deck."""
    causes = [
        found
        for found in findings
        if found.severity == "error" or (found.severity == "warning" and found.code not in _ONLY_AS_ERRORS)
    ]
    kept = [told for found in findings if (told := _told(found, causes))]
    roots = (cause for cause in causes if not any(cause.code in _voided_by(other) for other in causes))
    root = next((cause for cause in roots if isinstance(cause, Diagnosis) and cause.mended), None)
    if recheck is None or root is None or root.mended is None:
        return kept
    errors = {found.code for found in kept if found.severity == "error"}
    # A second slip in the balance can be told only once the first is gone.
    doubtful = _voided_by(root) | (set(_OF_BALANCE) - errors)
    staying = [
        _as_remaining(found, root, findings)
        for found in recheck(root.mended)
        if found.code in doubtful and (found.severity == "error" or found.code not in errors)
    ]
    replaced = {found.code for found in staying}
    return [found for found in kept if found.code not in replaced] + staying
