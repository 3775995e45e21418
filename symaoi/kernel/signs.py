"""Signs of polynomials under hypotheses: by bounds where that is enough, else by z3."""

import re
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from symaoi.kernel import axioms, intervals, solver
from symaoi.kernel.operators import COUNTED, MEANS
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import Fault, Refused
from symaoi.kernel.term import Term, is_integer, ordered

if TYPE_CHECKING:
    from symaoi.kernel.context import Context

# Efforts in z3's units of work, so that answers do not depend on load.
QUICK, BRIEF, SEARCH, THOROUGH = 400_000, 800_000, 2_000_000, 20_000_000
_PATIENCE = {QUICK: 1, BRIEF: 1, SEARCH: 3, THOROUGH: 8}  # seconds, since z3 counts no work on algebraic numbers


class Formula(NamedTuple):
    """SMT-LIB text over atoms."""

    text: str
    atoms: frozenset[Term] = frozenset()
    degree: int = 0

    @property
    def linear(self) -> bool:
        return self.degree <= 1


TRUE, FALSE = Formula("true"), Formula("false")
_ATOM = re.compile(r"(a\d+)")  # In a formula's text.
_ZERO = Ratio.of(0)
_ALLOWED = {"le": (-1, 0), "lt": (-1,), "eq": (0,), "ne": (-1, 1)}
# Hypotheses can give these atoms a value that an axiom rules out, as E[X] = 0 does for X ≥ 1. That is their own
# contradiction. Any other axiom that is false is a fault, or is left out if its atom has been rewritten.
_ASSIGNED = ("rv", "call", "root", *COUNTED, *MEANS)


def joined(op: str, parts: list[Formula]) -> Formula:
    unit, zero = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    parts = [part for part in parts if part != unit]
    if zero in parts or len(parts) < 2:
        return zero if zero in parts else parts[0] if parts else unit
    atoms = frozenset().union(*(part.atoms for part in parts))
    return Formula(f"({op} {' '.join(part.text for part in parts)})", atoms, max(part.degree for part in parts))


@lru_cache(maxsize=20_000)
def compared(left: Ratio, right: Ratio, relation: str) -> Formula:
    """`left relation right`, for values whose denominators are not 0."""
    value = _ZERO if left == right else left - right
    if value.constant is not None:
        return _decided(value.constant, relation)
    if known := _constant_sign(value):
        return _decided(known, relation)
    scale, factors = value.factors()
    kept: list[tuple[Ratio, int]] = []  # Only whether a power is odd matters, and a denominator is not 0.
    for factor, n in factors:
        if known := _constant_sign(factor):
            scale *= known ** (n % 2)
        elif n > 0 or (n % 2 and relation in ("le", "lt")):
            kept.append((factor, 2 - n % 2))
    if not kept:
        return _decided(scale, relation)
    if relation in ("eq", "ne"):
        return joined("or" if relation == "eq" else "and", [_sign([factor], relation) for factor, _ in kept])
    first, *others = (factor for factor, n in kept for _ in range(n))
    return _sign([first if scale > 0 else -first, *others], relation)


def _decided(number: Fraction | int, relation: str) -> Formula:
    return TRUE if (number > 0) - (number < 0) in _ALLOWED[relation] else FALSE


def _constant_sign(value: Ratio) -> int | None:
    return intervals.sign(value.term) if all(map(intervals.is_numeric, value.atoms)) else None


def _sign(factors: list[Ratio], relation: str) -> Formula:
    """How a product of polynomials compares with 0. A product of integers is 0, or at least 1 away from it."""
    atoms = frozenset(atom for factor in factors for atom in factor.atoms)
    texts = [_text(factor) for factor in factors]
    p = f"(* {' '.join(texts)})" if len(texts) > 1 else texts[0]
    if relation in ("lt", "ne") and all(is_integer(factor.term) for factor in factors):
        text = f"(<= {p} (- 1))" if relation == "lt" else f"(or (<= {p} (- 1)) (>= {p} 1))"
    else:
        text = {"le": f"(<= {p} 0)", "lt": f"(< {p} 0)", "eq": f"(= {p} 0)", "ne": f"(not (= {p} 0))"}[relation]
    return Formula(text, atoms, sum(int(factor.num.total_degree()) for factor in factors))


def _text(polynomial: Ratio) -> str:
    terms = []
    for k, monomial in polynomial.monomials():
        if sum(n for _, n in monomial) > 2000 or max(abs(k.numerator), k.denominator).bit_length() > 12_000:
            raise Refused("a polynomial is too large to find its sign")
        number = f"(/ {abs(k.numerator)} {k.denominator})" if k.denominator > 1 else str(abs(k.numerator))
        factors = [f"(- {number})" if k < 0 else number]
        factors += [f"a{atom.serial}" for atom, n in monomial for _ in range(n)]
        terms.append(f"(* {' '.join(factors)})" if monomial else factors[0])
    return f"(+ {' '.join(terms)})" if len(terms) > 1 else terms[0]


def _axioms(c: "Context", atom: Term) -> list[Formula]:
    """What is known of an atom. Only bounds on means, sums and powers of numbers depend on the hypotheses."""
    if atom not in c.axioms:
        try:
            c.axioms[atom] = []  # Finding them may ask for them, and knowing less is sound.
            c.axioms[atom] = _derived(c, atom)
        except BaseException:
            c.axioms.pop(atom, None)
            raise
    return c.axioms[atom]


def _derived(c: "Context", atom: Term) -> list[Formula]:
    found: list[Formula] = []
    with suppress(Refused):
        value = c.normal(atom)  # Later hypotheses may have rewritten it.
        found.append(_not_false(compared(Ratio.of(atom), value, "eq"), atom))
        if inherited := _inherited(c, atom):
            return list(dict.fromkeys(found + inherited))
        found += _enclosed(atom)
        rewritten = value != Ratio.of(atom) and not intervals.is_numeric(atom)
        for fact in axioms.about(c, atom):
            with suppress(Refused):
                formula = c.formula(fact)
                if not rewritten and atom.op != "call":
                    found.append(_not_false(formula, atom))
                elif formula != FALSE or atom.op in _ASSIGNED:
                    found.append(formula)
    return found


def _not_false(axiom: Formula, atom: Term) -> Formula:
    if axiom == FALSE:
        raise Fault(f"an axiom about {atom} evaluates to false")
    return axiom


def _inherited(c: "Context", atom: Term) -> list[Formula]:
    """The axioms found under fewer hypotheses, which still hold; none if the further ones may give better."""
    above = c.parent
    while above and atom not in above.axioms:
        above = above.parent
    if above is None or (atom.op == "pow" and not atom.base.free):
        return []
    if atom.op in ("E", "given", "copies", "min", *COUNTED) and above.plain is not c.plain:
        return []
    if atom.op == "call" and any(each.op == "forall" for each in c.hypotheses[len(above.hypotheses) :]):
        return []
    return above.axioms[atom]


def _enclosed(atom: Term) -> list[Formula]:
    """The bounds of a constant such as π or log 2. They do not go through `compared`, which would just say true."""
    with suppress(Refused):
        if intervals.is_numeric(atom):
            low, high = intervals.enclosure(atom, 64)
            return [_sign([Ratio.of(low) - Ratio.of(atom)], "le"), _sign([Ratio.of(atom) - high], "le")]
    return []


def relevant(c: "Context", goals: Iterable[Formula], *, thorough: bool = False) -> tuple[Formula, ...]:
    """The goals, with the hypotheses and axioms that shared atoms connect to them.

    Unless `thorough`, a long equation that only names an atom which nothing else mentions is left out.
    """
    chosen = dict.fromkeys([*goals, *(each for each in c.constraints if not each.atoms)])
    usable = c.constraints if thorough else _usable(c)
    seen: set[Term] = set()
    while new := {atom for each in chosen for atom in each.atoms} - seen:
        seen |= new
        chosen |= dict.fromkeys(each for each in usable if not each.atoms.isdisjoint(new))
        chosen |= dict.fromkeys(each for atom in ordered(new) if atom.op != "sym" for each in _axioms(c, atom))
    return tuple(each for each in chosen if each != TRUE)


@lru_cache(maxsize=5000)
def _usable(c: "Context") -> tuple[Formula, ...]:
    idle = [
        each
        for each, atom in c.definitions.items()
        if not (each.linear or any(atom in other.atoms for other in c.constraints if other != each))
    ]
    return tuple(each for each in c.constraints if each not in idle)


def impossible(c: "Context", goal: Formula, effort: int = QUICK) -> bool:
    """Whether no point meets the hypotheses and the goal. False may mean that z3 gave up."""
    if not goal.atoms:
        return goal == FALSE
    if len(goal.atoms) == 1:  # Most such goals follow from what is said of that atom alone, which seldom changes.
        (atom,) = goal.atoms
        own = [
            each
            for each in (*c.constraints, *(_axioms(c, atom) if atom.op != "sym" else ()))
            if each.atoms == goal.atoms
        ]
        if own and _unsatisfiable((goal, *own), QUICK):
            return True
    formulas = relevant(c, [goal], thorough=effort > QUICK)
    return FALSE in formulas or _unsatisfiable(formulas, effort)


@lru_cache(maxsize=20_000)
def _unsatisfiable(formulas: tuple[Formula, ...], effort: int) -> bool:
    integers = any(is_integer(atom) for each in formulas for atom in each.atoms)
    linear = all(each.linear for each in formulas)
    if not (integers and linear) and _refutes(formulas, effort, integers=False):
        return True
    return integers and (linear or effort > QUICK) and _refutes(formulas, QUICK, integers=True)


def model(
    formulas: Iterable[Formula], atoms: Iterable[Term], effort: int, *, integers: bool = False
) -> dict[Term, Fraction] | None:
    """Values of `atoms` at which z3 finds the formulas true, if it finds any. They prove nothing.

    An irrational value is rounded, and an atom that may be anything is 0.
    """
    question, names = _question(tuple(formulas), effort, integers=integers)
    found = solver.ask(question._replace(values=True), _PATIENCE[effort]).values
    return None if found is None else {atom: found.get(names.get(atom, ""), Fraction(0)) for atom in atoms}


def _refutes(formulas: tuple[Formula, ...], effort: int, *, integers: bool) -> bool:
    return _has_no_solution(_question(formulas, effort, integers=integers)[0])


@lru_cache(maxsize=5000)
def _has_no_solution(question: solver.Question) -> bool:
    return solver.ask(question, _PATIENCE[question.effort]).unsatisfiable


def _question(formulas: tuple[Formula, ...], effort: int, *, integers: bool) -> tuple[solver.Question, dict[Term, str]]:
    """The question, and each atom's name in it. Without `integers` all range over the reals, which only adds solutions.

    The atoms are numbered as they come, since the same question is asked about many different ones.
    """
    atoms = {f"a{atom.serial}": atom for each in formulas for atom in each.atoms}
    pieces = _ATOM.split("".join(f"(assert {each.text})" for each in formulas))
    met = [atoms[each] for each in pieces[1::2]]
    sorts = {atom: "Int" if integers and is_integer(atom) else "Real" for atom in dict.fromkeys(met)}
    names = {atom: f"{sort}{place}" for place, (atom, sort) in enumerate(sorts.items())}
    pieces[1::2] = [names[atom] for atom in met]
    declarations = tuple(f"(declare-const {names[atom]} {sort})" for atom, sort in sorts.items())
    degree = max((each.degree for each in formulas), default=0)
    return solver.Question("".join(pieces), integers, effort, declarations=declarations, degree=degree), names
