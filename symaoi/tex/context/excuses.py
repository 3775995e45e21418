"""Things that authors leave unsaid, and that would make a link right although it has a witness."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import permutations
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.notation import plain
from symaoi.terms import Claim
from symaoi.tex.context import shapes
from symaoi.tex.context.trials import Trial

_MOST = 6  # Arbitrary values to try at 0 and 1.


def excuses(trial: Trial) -> Iterator[str]:
    whole = sp.Tuple(*trial.written_out)
    for base in (2, 10) if whole.has(sp.log) else ():
        if _seems_true(trial, _to_base(base)):
            yield f"it holds if log is to base {base}"
    arbitrary = sorted((x for x in shapes.quantities(whole) if isinstance(x, AppliedUndef | sp.Indexed)), key=str)
    if arbitrary and trial.link.relation != "==" and trial.seems_true is not False:
        yield f"it may hold for the values that {_said(arbitrary[0])} can take; state its range"
    for x in arbitrary[:_MOST]:
        if all(_seems_true(trial, {x: value}.get) for value in (sp.S.Zero, sp.S.One)):
            yield f"it holds if {_said(x)} is 0 or 1"
    varied = shapes.bound_names(whole, shapes.CALCULUS)
    for each in (each for each in trial.equations if not each.gives and varied & each.names):
        yield f"other names may move with {min(varied & each.names)}, by {each}"
    sides = trial.link.lhs, trial.link.rhs
    rest = _difference(*sides)
    for name, value in permutations(rest) if rest != sides else ():
        if name.is_Symbol and len(shapes.names(value)) > 1 and name.name not in shapes.names(value):
            yield from [f"it holds if {_said(name)} = {_said(value)}"] * (not trial.memory.meaning(name.name))
    for call in _beyond_support(trial):
        yield f"{_said(call)} may be meant as 0 where its argument is too small for its formula"


def _said(value: sp.Basic) -> str:
    return plain(value, unicode=False)


def _difference(left: sp.Expr, right: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """What is left of two formulas without the terms and factors that they share."""
    if type(left) is not type(right) or not (left.is_Add or left.is_Mul):
        return left, right
    ours, theirs = (Counter(_operands(each, type(left))) for each in (left, right))
    rest = [left.func(*each.elements(), evaluate=False) for each in (ours - theirs, theirs - ours)]
    return _difference(*rest) if ours & theirs else (left, right)


def _operands(value: sp.Expr, kind: type) -> Iterator[sp.Expr]:
    for each in value.args:
        yield from _operands(each, kind) if type(each) is kind else [each]


def _seems_true(trial: Trial, change: Callable[[Any], Any]) -> bool:
    left, right = (shapes.rebuilt(side, change) for side in trial.written_out)
    return bool(trial.seems_true_alone(Claim(left, trial.link.relation, right)))


def _to_base(base: int) -> Callable[[Any], Any]:
    def change(part: Any) -> Any:
        if not isinstance(part, sp.log):
            return None
        return sp.log(shapes.rebuilt(part.args[0], change), evaluate=False) / sp.log(base)

    return change


def _beyond_support(trial: Trial) -> Iterator[sp.Basic]:
    """Values of a formula, as g(n - j) is in a convolution, whose argument may reach 0 or pass it."""
    formulas = {each.gives: each for each in trial.equations}
    for large in sorted(sp.Tuple(trial.link.lhs, trial.link.rhs).atoms(sp.Sum, sp.Integral), key=shapes.label):
        x, *ends = large.args[1]
        for call in sorted(large.args[0].atoms(AppliedUndef, sp.Indexed), key=shapes.label):
            formula, argument = formulas.get(shapes.family(call)), call.args[-1]
            if formula and argument.has(x) and argument != x:
                values = [sp.expand(argument.doit().subs(x, end.doit())) for end in ends]
                below = any(term.could_extract_minus_sign() for each in values for term in sp.Add.make_args(each))
                yield from [call] * (below or (0 in values and isinstance(large, sp.Sum) and not formula.conditions))
