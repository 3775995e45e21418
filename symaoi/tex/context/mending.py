"""A link that one small change would make true is likely a slip, even if the context does not pin it down."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation import plain
from symaoi.terms import Claim, P
from symaoi.tex.context import blaming, shapes
from symaoi.tex.context.changes import Change, changes, respelt
from symaoi.tex.context.estimating import Estimate, Unknown, meets
from symaoi.tex.context.trials import Trial

_SMALLEST = 9  # Parts of a link, and equations behind it. Any shorter one is a small change away from a truth.
_STEPS = 120_000  # Of arithmetic, for all the changes of one link.


def near_miss(trial: Trial) -> Change | None:
    """A change under which the sides seem to agree. A side with no estimate is put as far as it was worked out."""
    link = trial.link
    size = sum(1 for side in (link.lhs, link.rhs) for _ in shapes.nodes(side))
    coarse = sp.Tuple(*trial.written_out).has(P) and trial.random - trial.laws.keys()  # Estimated on three outcomes.
    if trial.point is None or coarse or size + len(trial.equations) < _SMALLEST:
        return _misspelt(trial)
    if trial.estimate():
        return _changed(trial, 1) or _changed(trial, 0)
    if reduced := blaming.balance(trial).reduced:
        for side, claim in ((1, Claim(reduced[0], "==", link.rhs)), (0, Claim(link.lhs, "==", reduced[1]))):
            other = replace(trial, link=claim)
            if other.seems_true is False and (change := _changed(other, side)):
                return change
    return _misspelt(trial)


def unlike(trial: Trial) -> str:
    """Its sides, if they work out to plain formulas in the same quantities that are seen to differ."""
    reduced = blaming.balance(trial).reduced
    if not reduced or sp.Tuple(*reduced).has(*shapes.LARGE) or len(set(map(shapes.quantities, reduced))) > 1:
        return ""
    differ = trial.seems_true_alone(Claim(reduced[0], "==", reduced[1])) is False
    unused = any(leaf.unused for leaf in trial.probe.leaves) and sp.Tuple(*reduced).has(AppliedUndef, sp.Indexed)
    return " and ".join(plain(side, unicode=False) for side in reduced) * (differ and not unused)


def _changed(trial: Trial, side: int) -> Change | None:
    """Of the left side, which is 0, or of the right."""
    sides, found, point = (trial.link.lhs, trial.link.rhs), trial.estimate(), trial.point
    if not (found and found.values[1 - side]) or point is None:
        return None
    steps = 0
    for change in changes(sides[side], [sides[1 - side], trial.written_out[1 - side]]):
        estimate = Estimate(trial.equations, trial.laws, point)
        with suppress(Unknown):
            if meets("==", estimate.of(change.side), found.values[1 - side]):
                return change
        if (steps := steps + estimate.steps + 20) > _STEPS / 2:
            break
    return None


def misspelt_subscript(trial: Trial) -> Change | None:
    """L_s for L_S is a slip wherever it stands. In another place the case may be meant, as with f_X and F_X."""
    ours = {each.name for each in trial.link.rhs.atoms(AppliedUndef) if "_" in each.name}
    theirs = {x.name for each in trial.equations for x in each.quantities if isinstance(x, AppliedUndef)}
    alike = (a[0] == b[0] and a.lower() == b.lower() for a in ours - theirs for b in theirs)
    return _misspelt(trial) if any(alike) else None


def _misspelt(trial: Trial) -> Change | None:
    """A name that only the link has, and that differs from another in the case of a letter, as L_s from L_S."""
    link = trial.link
    for change in respelt(link.rhs, [side for each in trial.equations for side in (each.lhs, each.rhs)]):
        if replace(trial, link=Claim(link.lhs, link.relation, change.side)).probe.holds:
            return change
    return None
