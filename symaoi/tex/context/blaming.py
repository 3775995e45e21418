"""A link that was not proved: is it a slip, a conflict with what came before, or something new about the model?

It is a slip only if the context pins both sides down, they differ at ordinary points, and the text derives it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.kernel.refusals import OutOfTime, Refused, time_limit
from symaoi.notation import names as spelling
from symaoi.notation import plain
from symaoi.notation.outward import outward
from symaoi.prover import Verdict
from symaoi.terms import Claim, Cov, Var
from symaoi.tex.context import shapes
from symaoi.tex.context.estimating import meets
from symaoi.tex.context.excuses import excuses
from symaoi.tex.context.known import Equation, Known, Law
from symaoi.tex.context.trials import Probe, Trial
from symaoi.tex.formulas import statements, unknowns
from symaoi.tex.prose.cues import Cues

_RATES = {"lambda", "mu", "rho", "p", "q"}  # Those that a symmetric model has alike.
_ROUNDING = sp.Rational(1, 20)
_REALS = [sp.Rational(n, 101) for n in (13, 31, 59, 73, 7, 89, 43, 19)]  # In no special relation to one another.
_INTEGERS = [sp.Integer(n) for n in (3, 5, 8, 4, 7, 2, 6, 9)]


@dataclass(frozen=True)
class Setting:
    """How a link stands in the text. It is `first` in its chain, and `rounded` if its display has decimals."""

    cues: Cues
    cited: Sequence[Equation]
    first: bool
    rounded: bool
    doubt: Callable[[], str]
    rescue: Callable[[], str]  # Names an equation that is not in force, and under which the link holds.


class Balance(NamedTuple):
    """The sides with all worked out that can be, and the arbitrary quantities that only one of them has."""

    reduced: tuple[sp.Expr, sp.Expr] | None
    loose: set[sp.Basic]


def is_pinned(trial: Trial) -> bool:
    """Whether the sides are formulas in the same quantities, or the link is one more relation among the same ones."""
    if not all(_one_sided(*form) for form in ((trial.link.lhs, trial.link.rhs), trial.written_out)):
        return True
    if _is_a_limit(trial.link) and trial.link.rhs.is_number and not _is_arbitrary(trial):
        return True
    own = {shapes.label(x) for side in (trial.link.lhs, trial.link.rhs) for x in shapes.quantities(side)}
    rearranged = (each for each in trial.equations if not each.gives or each.gives in shapes.names(trial.link.rhs))
    if any(own == set(map(shapes.label, each.quantities)) for each in rearranged):
        return True
    found = trial.estimate()
    if found and any(_moves(trial, name, side) for side in (0, 1) for name in found.free[side] - found.free[1 - side]):
        return False
    return (reduced := _reduced(trial.probe)) is not None and not _one_sided(*reduced)


def _is_a_limit(link: Claim) -> bool:
    """An arrow or a remainder says exactly how rough the link is."""
    return isinstance(link.lhs, sp.Limit)


def _moves(trial: Trial, name: str, side: int) -> bool:
    here, there = trial.estimate(), trial.estimate(moved=name)
    return not (here and there and meets("==", here.values[side], there.values[side]))


def balance(trial: Trial) -> Balance:
    reduced = _reduced(trial.probe)
    loose = {x for x in _one_sided(*(reduced or trial.written_out)) if not x.is_Symbol}
    if not reduced:  # What has a law is no unknown, though no rule has worked it out.
        laws = trial.laws.keys()
        loose = {x for x in loose if not (isinstance(x, shapes.MEANS) and shapes.random_names(x) <= laws)}
    return Balance(reduced, loose)


def _one_sided(left: sp.Expr, right: sp.Expr) -> set[sp.Basic]:
    a, b = ({_label(x, side): x for x in shapes.quantities(side)} for side in (left, right))
    return {(a | b)[each] for each in a.keys() ^ b.keys()}


def _label(quantity: sp.Basic, side: sp.Expr) -> str:
    """Under a sum, the terms of one sequence count as one quantity."""
    if shapes.names(quantity) <= shapes.names(side):
        return shapes.label(quantity)
    return shapes.family(quantity) or f"{type(quantity).__name__} {sorted(shapes.random_names(quantity))}"


def _reduced(probe: Probe) -> tuple[sp.Expr, sp.Expr] | None:
    """The sides with all worked out that can be."""
    for leaf in probe.leaves:
        with suppress(Refused, OutOfTime), time_limit(1):
            if leaf.reduced is not None:
                left, right = (outward(leaf.context.normal(side).term) for side in leaf.reduced.sides)
                return left, right
    return None


def reservation(first: Trial, last: Trial, verdict: Verdict, setting: Setting) -> tuple[str, bool]:
    """Why a witness may be none, and whether the link is then a conflict. No reason means that it is a slip.

    `first` is the try with the fewest equations that pins the link down, and `last` the one that has the witness.
    """
    witness, link = verdict.witness, last.link
    if witness is None or None in (witness.left, witness.right) or sp.nan in (witness.left, witness.right):
        return "it fails where a side has no value; state the ranges of its names", False
    if setting.rounded and link.relation == "==" and _is_close(witness.left, witness.right):
        return "the sides agree up to rounding", False
    if doubt := setting.doubt():
        return doubt, doubt == statements.SKIPPED or doubt.startswith("the equation that gives")
    if _holds_somewhere(last):
        return f"it holds for some values of {', '.join(_free(last))} only; state their ranges", False
    if rescue := setting.rescue():
        return rescue, False
    if excuse := next(excuses(last), ""):
        return excuse, True
    shape = balance(last)
    if shape.reduced and (tie := _customary_tie(*shape.reduced)):
        return f"it holds only if {tie}, which the paper does not state", True
    if shape.loose or unknowns.within(link.lhs, link.rhs) or (not shape.reduced and _is_arbitrary(last)):
        return "it does not hold for every function, sequence or law", True
    if setting.cues.denied or (setting.cues.rough and not _is_a_limit(link)):
        return "the text may not claim that they are equal", True
    earlier = (each for each in last.used if each.place.sentence < last.memory.now.sentence)
    if setting.cues.in_words and any(isinstance(each, Equation | Law) and not each.declared for each in earlier):
        return "the text names a case in words, which may change what came before", True
    if verdict.reason or not follows(first, setting):
        return mismatch(first, setting) or "it may not be meant to follow", True
    return "", False


def without_witness(trial: Trial, setting: Setting) -> tuple[str, bool]:
    """The same for a link that was neither proved nor refuted. No reason means that the prover's own will do."""
    if trial.link.relation != "==":
        return "", False
    if (
        differs(trial)
        and (follows(trial, setting) or not setting.first or all(map(trial.memory.is_near, trial.equations)))
        and not setting.rounded
        and not setting.doubt()
    ):
        return (rescue, False) if (rescue := setting.rescue()) else ("no witness was found", True)
    return "", False


def differs(trial: Trial) -> bool:
    """Whether the sides are seen to be different formulas, with or without a witness."""
    if trial.seems_true is not None:
        return not trial.seems_true
    if any(leaf.unused for leaf in trial.probe.leaves):
        return False
    reduced = _reduced(trial.probe)
    return reduced is not None and trial.seems_true_alone(Claim(reduced[0], "==", reduced[1])) is False


def mismatch(trial: Trial, setting: Setting) -> str:
    """For a link that the text does not derive from what pins it down: why it is no slip, though the sides differ."""
    if setting.rounded or setting.doubt():
        return ""
    stated = trial.equations or trial.laws
    return "a name may have changed its meaning" if stated else "it may be an equation to solve or a condition"


def _is_close(left: Any, right: Any) -> bool:
    return bool(abs((left - right).evalf()) <= _ROUNDING * max(abs(left.evalf()), abs(right.evalf())))


def _is_arbitrary(trial: Trial) -> bool:
    return sp.Tuple(*trial.written_out).has(AppliedUndef, sp.Indexed) or bool(trial.random - trial.laws.keys())


def is_meant(trial: Trial, setting: Setting) -> bool:
    """Whether it reads as a step, and not as a new name's formula or an equation to solve."""
    cues, lhs = setting.cues, trial.link.lhs
    if not setting.first or cues.demands:
        return not setting.first
    if not shapes.is_quantity(lhs) or isinstance(lhs, Var | Cov):
        return not cues.other_case or follows(trial, setting)
    near = all(map(trial.memory.is_near, trial.equations)) and not cues.other_case
    return bool(trial.equations or trial.laws) and (near or follows(trial, setting))


def follows(trial: Trial, setting: Setting) -> bool:
    """Whether it is meant to follow from just what the trial takes from the paper."""
    return _is_derived(trial, setting) and all(_is_trusted(each, trial, setting) for each in trial.used)


def _is_derived(trial: Trial, setting: Setting) -> bool:
    """Whether the text claims that it follows. A new formula for a name may just be its new meaning."""
    cues, lhs = setting.cues, trial.link.lhs
    if _is_for_all(trial):
        return True
    pointed = any(each in setting.cited for each in trial.equations) and (cues.works_out or cues.concludes)
    pointed |= _solves_the_last(trial) and cues.concludes and not cues.other_case
    if any(not each.gives for each in trial.equations) and not (pointed or cues.works_out):
        return False
    if not setting.first:
        return True
    own = [each for each in trial.equations if each.gives in (shapes.label(lhs), shapes.family(lhs))]
    if own and shapes.is_quantity(lhs):
        now = trial.memory.now
        instance = all(each.general and shapes.label(each.lhs) != shapes.label(lhs) for each in own)
        set_here = any(each.is_value and each.place.sentence == now.sentence for each in trial.equations)
        near = all(map(trial.memory.is_near, own))
        follows = cues.works_out or (cues.concludes and instance and not shapes.is_name(lhs)) or set_here
        return not cues.other_case and (pointed or (near and follows))
    if lhs.is_Symbol:
        return pointed
    worked = trial.laws or sp.Tuple(lhs, trial.link.rhs).has(*shapes.LARGE)
    arbitrary = sp.Tuple(*trial.written_out).has(AppliedUndef, sp.Indexed)
    return bool(worked or not cues.demands) and (not arbitrary or cues.concludes or cues.works_out)


def _solves_the_last(trial: Trial) -> bool:
    """Whether all that it rests on is a relation in the display before it, and it brings in no other name."""
    last, *more = trial.equations or [None]
    just_before = last and not last.gives and not more and last.place.display == trial.memory.now.display - 1
    return bool(last and just_before and shapes.names(trial.link.lhs, trial.link.rhs) == last.names)


def _is_for_all(trial: Trial) -> bool:
    """Whether it is an implication that its sentence claims for all values of its names."""
    now = trial.memory.now
    here = (each for each in trial.ranges if each.every and each.place.sentence == now.sentence)
    alone = all(each.place.display == now.display for each in trial.equations)
    return bool(trial.printed) and alone and trial.names <= {name for each in here for name in each.names}


def _is_trusted(known: Known, trial: Trial, setting: Setting) -> bool:
    """Whether it surely still means here what it meant there."""
    now = trial.memory.now
    if known.declared or not isinstance(known, Equation | Law):
        return True
    if isinstance(known, Law):
        return not known.guess and not trial.memory.is_from_elsewhere(known)
    if known in setting.cited or known.place.sentence == now.sentence:
        return True
    near = trial.memory.is_near(known)
    if known.hedged or known.is_value:
        return near and not known.hedged and (known.place.paragraph == now.paragraph or bool(known.link))
    lasting = known.place.section == now.section or (known.is_definition and not known.rhs.has(*shapes.LARGE))
    return near or (lasting and not trial.memory.is_reused(known))


def _free(trial: Trial) -> list[str]:
    return sorted(shapes.names(*trial.written_out) - trial.random)


def _holds_somewhere(trial: Trial) -> bool:
    """Whether some ordinary point meets it, so that a range which the paper leaves unsaid could make it true."""
    free, whole = _free(trial), sp.Tuple(*trial.written_out)
    ranged = {name for each in trial.ranges if trial.memory.is_sure(each) for name in each.names}
    cases = trial.link.rhs.args if isinstance(trial.link.rhs, sp.Piecewise) else ()
    ranged |= shapes.names(*trial.printed, *(case.cond for case in cases))
    if not free or (set(free) <= ranged and (len(free) == 1 or whole.has(sp.Piecewise))):
        return False
    kinked = whole.has(sp.Min, sp.Max, sp.Abs, sp.Piecewise, sp.floor, sp.ceiling, sp.log, sp.Limit, *shapes.MEANS)
    roots = any(not each.exp.is_Integer for each in whole.atoms(sp.Pow))
    if trial.link.relation == "==" and not (kinked or roots or whole.has(*shapes.LARGE)):
        return False
    unguessed = replace(trial, guesses=tuple(each for each in trial.guesses if each.variable))
    for turn, scale in enumerate([1, 1, 1, 1, 9, 9, 400]):
        picks = {name: (i * (-1) ** turn + turn // 2) % len(_REALS) for i, name in enumerate(free)}
        points = {
            name: _INTEGERS[i] if trial.typed(sp.Symbol(name)).is_integer else _REALS[i] * scale
            for name, i in picks.items()
        }
        there = replace(unguessed, points=points)
        if there.probe.holds or (trial.link.relation != "==" and there.decide(trial.seconds / 4)):
            return True
    return False


def _customary_tie(left: sp.Expr, right: sp.Expr) -> str:
    """An equation that authors leave unsaid, such as q = 1 - p, and under which the sides agree."""
    gap = left - right
    parts = sorted(shapes.quantities(gap), key=shapes.label)
    if gap.has(*shapes.LARGE) or len(parts) > 8:
        return ""
    for name, value in ties(parts):
        point = {x: _INTEGERS[i] if x.is_integer else _REALS[i] for i, x in enumerate(parts)}
        point[name] = value.xreplace(point)
        with suppress(TypeError, ValueError, ZeroDivisionError):
            if abs(complex(gap.xreplace(point).evalf(30))) < 1e-20:
                return plain(Claim(name, "==", value), unicode=False)
    return ""


def ties(parts: Sequence[Any]) -> Iterator[tuple[Any, sp.Expr]]:
    reals = [x for x in parts if x.is_Symbol and not x.is_integer]
    letters = {x: (spelling.parts(x.name) or spelling.Name(x.name)).base for x in reals}
    for x, y in combinations(reals, 2):
        alike = letters[x] == letters[y]
        yield from [(y, 1 - x)] * (alike or {letters[x], letters[y]} == {"p", "q"})
        yield from [(y, x)] * (alike and letters[x] in _RATES)
    for x in reals:
        others = [each for each in parts if each != x]
        kin = [each for each in reals if each != x and letters[each] == letters[x]]
        yield from [(x, sp.Add(*kin)), (x, 1 - sp.Add(*kin))] * (len(kin) > 1)
        if letters[x] == "rho":
            yield from ((x, value) for a, b in permutations(others, 2) for value in (a / b, a * b))
        if letters[x] == "mu":
            yield from ((x, 1 / each) for each in others if isinstance(each, shapes.MEANS))
