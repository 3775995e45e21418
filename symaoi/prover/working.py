"""The lines of working that a report prints, read off the proof that the kernel accepted."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symaoi.kernel.context import Context
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.term import Term, negation
from symaoi.prover.outward import outward
from symaoi.prover.tactics import attempt
from symaoi.prover.tidy import length, tidy
from symaoi.prover.verdict import Worked
from symaoi.terms import Claim

_REASONS = {
    "law": "By the law of the variable",
    "split": "Split the range",
    "exchange of sums": "Exchange the sums",
    "blocks": "Sum in blocks",
    "telescope": "The sum telescopes",
    "integrate": "So the integral is",
    "differentiate": "Differentiate",
    "limit": "By the series at the point",
    "independence": "By independence",
    "PGF": "By the definition of the generating function",
    "exchange of sum and mean": "Exchange the sum and the mean",
    "Abel's theorem": "By Abel's theorem",
    "termwise": "Differentiate the power series term by term",
    "monotonicity": "Take means on both sides",
    "Cauchy–Schwarz": "By the Cauchy–Schwarz inequality",
    "termwise comparison": "Compare the sums term by term",
    "induction": "By induction",
}
_RELATIONS = {"to": "==", "eq": "==", "le": "<=", "lt": "<"}
_MOST, _LONGEST = 8, 150


def lines(proof: Proof, claim: Claim, defined: Sequence[Term]) -> tuple[Worked, ...]:
    reader = _Reader(proof.statement, claim, defined)
    found = list(dict.fromkeys(reader.walk(proof, ())))
    closing = [line for line in found if line in reader.closing]
    return (*[line for line in found if line not in closing][:_MOST], *closing[:4])


class _Reader:
    def __init__(self, goal: Term, claim: Claim, defined: Sequence[Term]) -> None:
        self.goal, self.claim, self.defined = goal, claim, defined
        self.seen: set[int] = set()
        self.closing: list[Worked] = []

    def neat(self, c: Context, node: Term) -> sp.Expr:
        value = attempt(c.normal, node)
        return outward(node if value is None else tidy(c, value, definitions(c, self.defined)))

    def walk(self, proof: Proof, case: tuple[Term, ...]) -> Iterator[Worked]:
        if id(proof) in self.seen:
            return
        self.seen.add(id(proof))
        conclusion = proof.statement is self.goal
        if proof.rule == "induction":
            yield from self.own(proof, case)
            return
        if proof.rule == "cut" and proof.premises[0].rule in ("restate", "decide"):
            yield from self.walk(proof.premises[1], case)
            return
        for i, premise in enumerate(proof.premises):
            split = proof.rule == "cases" and conclusion
            side = ((negation(proof.certificate[0]) if i else proof.certificate[0]),) if split else ()
            yield from self.walk(premise, (*case, *side))
        yield from self.own(proof, case)
        if proof.rule == "conclude" and conclusion:
            self.closing.append(self.last(proof, tuple(map(outward, case))))
            yield self.closing[-1]

    def own(self, proof: Proof, case: tuple[Term, ...]) -> Iterator[Worked]:
        c, rule, statement = proof.context, proof.rule, proof.statement
        reason = f"By the {rule}" if rule.endswith(" series") else _REASONS.get(rule)
        if reason is None or statement.op not in _RELATIONS:
            return
        shown = tuple(map(outward, case))
        lhs, rhs = outward(statement.args[0]), outward(statement.args[1])
        if rule in ("telescope", "integrate"):
            x, body, found = proof.certificate
            inner = c.open(statement.args[0])[2]
            f, summand = sp.Function("F"), self.neat(inner, body)
            kind = "antidifference" if rule == "telescope" else "antiderivative"
            change = f(x.data + 1) - f(x.data) if rule == "telescope" else sp.Derivative(f(x.data), x.data)
            yield Worked(f"Take the {kind}", Claim(f(x.data), "==", self.neat(inner, found)), shown)
            yield Worked(
                "Checked by " + ("subtraction" if rule == "telescope" else "differentiation"),
                Claim(change, "==", summand),
                shown,
            )
            lhs = outward(statement.args[0]).func(summand, (x.data, *lhs.limits[0][1:]))
        if rule not in (
            "law",
            "split",
            "exchange of sums",
            "blocks",
            "exchange of sum and mean",
            "PGF",
            "independence",
        ):
            rhs = self.neat(c, statement.args[1])
        if lhs != rhs and sp.count_ops(lhs) + sp.count_ops(rhs) < _LONGEST:
            yield Worked(reason, Claim(lhs, _RELATIONS[statement.op], rhs), shown)

    def last(self, proof: Proof, case: tuple) -> Worked:
        c, reduced = proof.context, proof.premises[1].statement
        gap = c.normal(reduced.args[1] - reduced.args[0])
        left, right = sp.Symbol("LHS"), sp.Symbol("RHS")
        if reduced.op != "eq":
            small, large = (left, right) if self.claim.relation[0] == "<" else (right, left)
            sign = "positive" if reduced.op == "lt" else "not negative"
            return Worked(
                f"Under the hypotheses this is {sign}",
                Claim(large - small, "==", self.neat(c, gap.term)),
                case,
            )
        common = tidy(c, c.normal(reduced.args[0]), definitions(c, self.defined))
        if (
            not gap
            and length(c.normal(reduced.args[0])) < 40
            and (value := outward(common)) not in (self.claim.lhs, self.claim.rhs)
        ):
            return Worked("Both sides come to this, so the residual is zero", Claim(left, "==", value), case)
        return Worked("The residual is zero", Claim(left - right, "==", sp.S.Zero), case)


def definitions(c: Context, defined: Sequence[Term]) -> list[tuple[Term, Ratio]]:
    """The symbols that `c` rewrites, each with its value."""
    return [(each, c.normal(each)) for each in defined if each in c.rules]
