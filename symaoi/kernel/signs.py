"""Signs of polynomials under hypotheses: by bounds where that is enough, else by z3."""

import math
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import z3

from symaoi.kernel import axioms
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import Refused, time_left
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
    linear: bool = True


TRUE, FALSE = Formula("true"), Formula("false")
_ZERO = Ratio.of(0)
_ALLOWED = {"le": (-1, 0), "lt": (-1,), "eq": (0,), "ne": (-1, 1)}


def joined(op: str, parts: list[Formula]) -> Formula:
    unit, zero = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    parts = [part for part in parts if part != unit]
    if zero in parts or len(parts) < 2:
        return zero if zero in parts else parts[0] if parts else unit
    atoms = frozenset().union(*(part.atoms for part in parts))
    return Formula(f"({op} {' '.join(part.text for part in parts)})", atoms, all(part.linear for part in parts))


@lru_cache(maxsize=20_000)
def compared(left: Ratio, right: Ratio, relation: str) -> Formula:
    """`left relation right`, for values whose denominators are not 0."""
    value = left - right
    if value.constant is not None:
        return TRUE if (value.constant > 0) - (value.constant < 0) in _ALLOWED[relation] else FALSE
    if not any(atom.free for atom in value.atoms):
        for bits in (100, 1000, 10_000):
            with suppress(Refused):
                low, high = axioms.enclosure(value.term, bits)
                if low > 0 or high < 0:
                    return compared(Ratio.of(low), _ZERO, relation)
    scale, factors = value.factors()
    kept = [(factor, 2 - n % 2) for factor, n in factors if n > 0 or (n % 2 and relation[0] == "l")]
    if relation in ("eq", "ne"):
        return joined("or" if relation == "eq" else "and", [_sign([factor], relation) for factor, _ in kept])
    parts = [factor for factor, n in kept for _ in range(n)]
    if not parts:
        return compared(Ratio.of(scale), _ZERO, relation)
    return _sign([parts[0] * (1 if scale > 0 else -1), *parts[1:]], relation)


def _sign(factors: list[Ratio], relation: str) -> Formula:
    """FLINT's factors have whole coefficients, so one over integers is at least 1 away from 0, or is 0."""
    atoms = frozenset(atom for factor in factors for atom in factor.atoms)
    texts = [_text(factor) for factor in factors]
    p = f"(* {' '.join(texts)})" if len(texts) > 1 else texts[0]
    if relation in ("lt", "ne") and all(is_integer(factor.term) for factor in factors):
        text = f"(<= {p} (- 1))" if relation == "lt" else f"(or (<= {p} (- 1)) (>= {p} 1))"
    else:
        text = {"le": f"(<= {p} 0)", "lt": f"(< {p} 0)", "eq": f"(= {p} 0)", "ne": f"(not (= {p} 0))"}[relation]
    return Formula(text, atoms, len(factors) == 1 and factors[0].num.total_degree() == 1)


def _text(polynomial: Ratio) -> str:
    terms = []
    for k, monomial in polynomial.monomials():
        if sum(n for _, n in monomial) > 2000 or k.numerator.bit_length() > 12_000:
            raise Refused("a polynomial is too large to find its sign")
        number = f"(/ {abs(k.numerator)} {k.denominator})" if k.denominator > 1 else str(abs(k.numerator))
        factors = [f"(- {number})" if k < 0 else number]
        factors += [f"a{atom.serial}" for atom, n in monomial for _ in range(n)]
        terms.append(f"(* {' '.join(factors)})" if monomial else factors[0])
    return f"(+ {' '.join(terms)})" if len(terms) > 1 else terms[0]


def _axioms(c: "Context", atom: Term) -> list[Formula]:
    """What is known of an atom. Only bounds on means, sums and powers of numbers depend on the hypotheses."""
    if atom not in c.axioms:
        c.axioms[atom] = []
        try:
            c.axioms[atom] = _derived(c, atom)
        except BaseException:
            del c.axioms[atom]
            raise
    return c.axioms[atom]


def _derived(c: "Context", atom: Term) -> list[Formula]:
    found: list[Formula] = []
    with suppress(Refused):
        found.append(compared(Ratio.of(atom), c.normal(atom), "eq"))  # Later hypotheses may rewrite it.
        above = c.parent
        while above and atom not in above.axioms:
            above = above.parent
        bounded = atom.op in ("E", "sum") or (atom.op == "pow" and not atom.args[0].free)
        if above and above.axioms[atom] and (not bounded or (above.plain is c.plain and atom.op != "pow")):
            return list(dict.fromkeys(found + above.axioms[atom]))
        for fact in axioms.about(c, atom):
            with suppress(Refused):
                found.append(c.formula(fact))
    return found


def relevant(c: "Context", goals: Iterable[Formula], *, thorough: bool = False) -> tuple[Formula, ...]:
    """The goals, with the hypotheses and axioms that shared atoms connect to them.

    Unless `thorough`, a long equation that only names an atom which nothing else mentions is left out.
    """
    chosen = dict.fromkeys([*goals, *(each for each in c.constraints if not each.atoms)])
    idle = [
        each
        for each, atom in c.definitions.items()
        if not (thorough or each.linear or any(atom in other.atoms for other in c.constraints if other != each))
    ]
    usable = [each for each in c.constraints if each not in idle]
    seen: set[Term] = set()
    while new := {atom for each in chosen for atom in each.atoms} - seen:
        seen |= new
        chosen |= dict.fromkeys(each for each in usable if not each.atoms.isdisjoint(new))
        chosen |= dict.fromkeys(each for atom in ordered(new) if atom.op != "sym" for each in _axioms(c, atom))
    return tuple(each for each in chosen if each != TRUE)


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
    if not (integers and linear) and solve(formulas, effort, integers=False).startswith("unsat"):
        return True
    return integers and (linear or effort > QUICK) and solve(formulas, QUICK, integers=True).startswith("unsat")


_local = threading.local()


def solve(formulas: Iterable[Formula], effort: int, *, integers: bool, then: str = "") -> str:
    """What z3 prints. Without `integers` every atom ranges over the reals, which can only add solutions."""
    formulas = tuple(formulas)
    seconds = min(time_left(), _PATIENCE[effort])
    script = [f"(push)(set-option :rlimit {effort})(set-option :timeout {math.ceil(seconds * 1000)})"]
    for atom in ordered({atom for each in formulas for atom in each.atoms}):
        script.append(f"(declare-const a{atom.serial} {'Int' if integers and is_integer(atom) else 'Real'})")
    script += [f"(assert {each.text})" for each in formulas]
    script += [
        "(check-sat)" if integers else "(check-sat-using (then simplify tseitin-cnf nlsat))",
        then,
        "(pop)",
    ]
    if not hasattr(_local, "z3"):
        _local.z3 = z3.Context()
    try:
        answer = str(z3.Z3_eval_smtlib2_string(_local.z3.ref(), "".join(script)))
    except z3.Z3Exception:
        del _local.z3
        answer = "unknown"
    if not answer.startswith(("sat", "unsat")):
        time_left()
    return answer
