"""A transition table as steps of a derivation, and what a report shows of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp

from symaoi.derivation import Block, Derivation, Formulas, Picture, Result, Step, Table
from symaoi.derivation.chores import Chore
from symaoi.derivation.exhibits import LEVEL, Foreseen, comparison
from symaoi.derivation.wording import TABLE_METHOD
from symaoi.explanation.chains import Explanation
from symaoi.kernel import ages, door, theorems
from symaoi.kernel.balance import Unknown, value_of
from symaoi.kernel.models import System
from symaoi.kernel.names import names_in
from symaoi.kernel.term import ordered, subterms
from symaoi.notation import Math
from symaoi.notation.outward import outward
from symaoi.prover import Problem, Verdict
from symaoi.prover.posing import Cited
from symaoi.report.diagrams import state_diagram
from symaoi.report.drawing import Drawing
from symaoi.search.tidy import tidy
from symaoi.tables.running import numbers
from symaoi.terms import Claim, InputError

if TYPE_CHECKING:
    from symaoi.tables.model import AgeModel

_SHOWN = 24  # A report lists the equations of a table with at most this many unknowns.


class Ages(NamedTuple):
    """The steps that state a table's ages; `peak` is None where no row delivers."""

    average: Step
    peak: Step | None


def _symbol(x: Unknown, table: str) -> sp.Symbol:
    """`table` tells the unknowns of one table from those of another in the same derivation."""
    return sp.Symbol((f"v_{{{x.state},{x.age}}}" if x.power else f"pi_{x.state}") + f"^{{{table}}}" * bool(table))


def add(model: "AgeModel", d: Derivation, id: str, source: str, points: Sequence[Any]) -> Ages:
    if not isinstance(d, Derivation):
        raise InputError(f"add_to takes a derivation and then an id, not {d!r} first")
    needed = {each for row in model.transitions for each in row.rate.free_symbols}
    if any(not isinstance(point, Mapping) or needed - set(point) for point in points):
        raise InputError(f"simulate= takes a list of dictionaries, each with a value for {sorted(needed, key=str)}")
    system = model.system()
    runs = [Chore(partial(model.simulate, point, transitions=100_000, level=LEVEL)) for point in points]
    given = [each for each in model.given if each not in d.given]
    table = "" if id == d.name else id
    stated = [door.value(row.rate) for row in model.transitions] + [door.condition(each) for each in model.given]
    calls = {each for part in stated for each in subterms(part) if each.op == "call"}
    parameters = tuple(ordered({x for x in names_in(*stated) if x.op != "call"} | calls))
    owner = System(id, parameters, table=(tuple(system.rows), system.discrete))

    def steps(measure: str, mark: str) -> Step:
        age, weights = sp.Symbol(f"A{f'_{{{table}}}' * bool(table)}^{mark}"), system.weights(measure == "peak")
        above, below = (sp.Add(*(outward(w) * _symbol(Unknown(n, q), table) for w, q in weights)) for n in (1, 0))
        quantities = (age, *sorted((above + below).free_symbols - needed, key=str))
        d.model += quantities
        d.tables |= dict.fromkeys(quantities, owner)
        method = d.premise(
            f"{id}-{measure}-method", age, "==", above / below if measure == "peak" else above,
            source=" ".join([TABLE_METHOD, source]).strip(), given=given, title=f"The {measure} age by the method",
        )  # fmt: skip
        step = d.compute(f"{id}-{measure}", age, using=method, given=given, title=f"The {measure} age")
        step.value = model.peak_age if measure == "peak" else model.average_age
        step.decide = partial(_verdict, model, owner, method, measure, table)
        if measure == "average":
            d.show(method, _Description(model, id, table))
        if points:
            d.show(step, _Runs(measure, points, runs))
        return step

    return Ages(steps("average", "ave"), steps("peak", "p") if any(row.delivers for row in system.rows) else None)


def _verdict(
    model: "AgeModel", owner: System, method: Step, measure: str, table: str, problem: Problem, lhs: sp.Expr
) -> Verdict:
    """The kernel's theorem on the table is cited like any other, so the step must meet its hypotheses."""
    value = model.peak_age() if measure == "peak" else model.average_age()
    c, system, solution = model._system(1)
    claim, nonzero = Claim(lhs, "==", value), [*map(door.value, model.nonzero)]

    def cited(values: list[tuple[sp.Expr, object, sp.Expr]]) -> tuple[Cited, ...]:
        stated = [(door.value(name), what, door.value(each)) for name, what, each in values]
        found = ages.from_table(method, owner.model, c, solution, stated, nonzero)
        read = [theorems.reread(each, problem.scope.values(each.claim, *each.hypotheses)) for each in found]
        return tuple(Cited("the solution of the balance equations", each) for each in read)

    def explanation() -> Explanation:
        """Through the unknowns, where they are few enough to list."""
        unknowns = [x for x in sorted(solution) if method.rhs.has(_symbol(x, table))]
        if len(unknowns) > _SHOWN // 3:
            return verdict.explanation
        facts = cited([(_symbol(x, table), x, outward(tidy(c, value_of(c, system, solution, x)))) for x in unknowns])
        through = replace(problem, facts=(*problem.facts, *facts), witnesses=False).prove(claim)
        return through.explanation if through and through.explanation.found else verdict.explanation

    facts = cited([(lhs, "peak" if measure == "peak" else "mean", value)])
    verdict = replace(problem, facts=facts, witnesses=False).prove(claim)
    return replace(verdict, _explain=explanation) if verdict else verdict


@dataclass(frozen=True)
class _Description(Foreseen):
    model: "AgeModel"
    id: str
    table: str

    @cached_property
    def _drawing(self) -> Drawing:
        return Drawing(state_diagram, [(str(t.source), str(t.target), str(t.number)) for t in self.model.transitions])

    def chores(self, step: Step) -> list[Chore]:
        return [self._drawing]

    def blocks(self, result: Result) -> list[Block]:
        model, states = self.model, self.model._table.states
        names = [sp.Symbol(name) for name in model.ages]
        rows = tuple(
            (str(t.number), str(t.source), str(t.target), t.rate)
            + (sp.Tuple(*(0 if old is None else names[old] for old in t.ages)), "yes" if t.delivers else "")
            for t in model.transitions
        )
        header = (
            "Row",
            "From",
            "To",
            "Rate" if model.time == "continuous" else "Probability",
            "New ages",
            "Delivers",
        )
        blocks: list[Block] = [
            Table(f"The transitions, in {model.time} time. The ages are {', '.join(model.ages)}.", header, rows),
            Picture(f"{self.id}-states", "The states. An arrow bears its row numbers.", self._drawing),
        ]
        system = model.system()
        if len(system.equations) <= _SHOWN:
            claims = [Claim(sp.Add(*(_symbol(Unknown(0, q), self.table) for q in system.states)), "==", sp.S.One)]
            for x, (own, others) in sorted(system.equations.items()):
                left = _symbol(x, self.table) * (1 if system.discrete else outward(own))
                claims.append(Claim(left, "==", sp.Add(*(outward(w) * _symbol(y, self.table) for w, y in others))))
            order = (
                "" if states == list(range(len(states))) else f" The states are, from 0: {', '.join(map(str, states))}."
            )
            caption = Math(
                r"The balance equations: $\pi_q$ is the probability of state $q$, and $v_{q,j}$ the mean of age $j$ "
                "times the indicator of that state."
            )
            blocks.append(Formulas(caption + order, tuple(claims)))
        return blocks


@dataclass(frozen=True)
class _Runs(Foreseen):
    measure: str
    points: Sequence[Any]
    runs: Sequence[Chore]

    def chores(self, step: Step) -> Sequence[Chore]:
        return self.runs

    def blocks(self, result: Result) -> list[Block]:
        rows = []
        for run, values in zip(self.runs, map(numbers, self.points)):
            at = sp.Tuple(*(sp.Eq(symbol, value, evaluate=False) for symbol, value in values.items()))
            rows.append((at, result.claim.rhs.subs(values), getattr(run.value, self.measure)))
        return [comparison(f"The {self.measure} age over 100,000 transitions of the table", "At", rows)]
