"""A link with some of what the paper has stated, put to the prover."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symaoi.errors import InputError
from symaoi.kernel import door, theorems
from symaoi.kernel.names import name_of
from symaoi.kernel.scope import Definition, Names, Scope
from symaoi.kernel.term import every
from symaoi.prover import Contradiction, Problem, Verdict
from symaoi.prover.deciding import why
from symaoi.prover.posing import Cited, Surroundings, ties_of
from symaoi.search.goals import Leaf, Open, Search
from symaoi.terms import Claim, Independent, RandomVariable, RealVariable, hypotheses
from symaoi.tex.context import formula_laws, shapes
from symaoi.tex.context.estimating import Estimate, Point, Sides, Unknown, meets, scatter
from symaoi.tex.context.known import Equation, Independence, Known, Law, Range
from symaoi.tex.context.memory import Memory


class Guess(NamedTuple):
    """A `condition`, or a random variable with the values that it is taken to have. `weaker` asks for less."""

    condition: Any = None
    variable: RandomVariable | None = None
    weaker: "Guess | None" = None


class Probe(NamedTuple):
    """What algebra and signs alone make of a link. `leaves` are the cases that stay open."""

    holds: bool = False
    leaves: Sequence[Leaf] = ()
    reason: str = ""
    contradictory: bool = False


@dataclass(frozen=True, eq=False)
class Trial:
    """`printed` are the conditions beside the link. With `bare`, only the ranges in its own sentence are used."""

    memory: Memory
    link: Claim
    printed: tuple[Any, ...]
    equations: tuple[Equation, ...]
    seconds: float
    guesses: tuple[Guess, ...] = ()
    bare: bool = False
    points: Mapping[str, sp.Expr] = field(default_factory=dict)  # Values to try it at.
    by_formula: bool = False  # A sequence or a function then has no values but those that its one formula gives.
    by_law: bool = False  # A variable then has the law that a formula for its density or the like gives.

    @cached_property
    def _parts(self) -> list[Any]:
        stated = (part for each in self.equations for part in (each.lhs, each.rhs, *each.conditions))
        return [self.link.lhs, self.link.rhs, *self.printed, *stated]

    @cached_property
    def random(self) -> set[str]:
        """A capital in the formula for a random variable is random too, unless the link has it as a constant."""
        found, constant = shapes.random_names(*self._parts), shapes.names(self.link.lhs, self.link.rhs)
        for each in self.equations * 2:
            if each.is_definition and each.gives in found:
                found |= {name for name in shapes.names(each.rhs) - constant if name[0].isupper()}
        return found

    @cached_property
    def laws(self) -> dict[str, Law]:
        defined = {each.gives for each in self.equations}
        found = {
            name: self.memory.law(name) or (formula_laws.law(self.memory, name) if self.by_law else None)
            for name in sorted(self.random - defined)
        }
        return {name: law for name, law in found.items() if law}

    @cached_property
    def names(self) -> set[str]:
        """The free ones in the link, the equations and the laws."""
        stated = (each.names - each.general for each in self.equations)
        laws = (law.variable for law in self.laws.values())
        terms = (shapes.as_term(x) for x in shapes.quantities(sp.Tuple(self.link.lhs, self.link.rhs)))
        indices = shapes.names(*(each for each in terms if shapes.family(each) in self._sequences))
        return shapes.names(self.link.lhs, self.link.rhs, *self.printed, *laws).union(indices, *stated)

    @cached_property
    def _sequences(self) -> set[str]:
        indexed = {shapes.family(each) for part in self._parts for each in part.atoms(sp.Indexed)}
        return indexed | {each.gives for each in self.equations if each.gives.endswith("]")}

    @cached_property
    def ranges(self) -> list[Range]:
        """Those on its names, guesses among them. One name more may come in, as μ does by 0 < λ < μ."""
        own, memory = self.names - self.random, self.memory
        near = [each for name in sorted(own) for each in memory.ranges(name)]
        simple = (each for each in near if all(side.is_Symbol for side in each.condition.args) and memory.is_sure(each))
        reached = own.union(*(each.names for each in simple), (each.gives for each in self._ranged_definitions))
        found = [*near, *(each for name in sorted(reached - own) for each in memory.ranges(name))]
        beside = shapes.names(*self.printed)

        def fits(each: Range) -> bool:
            random = shapes.random_names(each.condition)
            if each.declared:
                return True
            here = each.place.sentence == memory.now.sentence
            if (self.bare or each.names <= beside) and not here:
                return False
            return random <= self.random and each.names - random <= reached

        return [*filter(fits, dict.fromkeys(found)), *self._term_ranges]

    @cached_property
    def _term_ranges(self) -> list[Range]:
        """Such as Q(t) ≥ 0, for values that stand outside every sum and mean."""
        whole = sp.Tuple(*self._parts)
        if self.bare or whole.has(*shapes.LARGE) or self.random:
            return []
        terms = sorted(whole.atoms(AppliedUndef, sp.Indexed), key=shapes.label)
        return [each for term in terms for each in self.memory.term_ranges(term)]

    @cached_property
    def _ranged_definitions(self) -> list[Equation]:
        """After ρ = λ/μ, the range of ρ says something of λ and μ."""
        others = (self.memory.meaning(name) for name in self.memory.ranged() if name not in self.names)
        formulas = (
            each for each in others if each and each.is_definition and not each.is_value and each.names != {each.gives}
        )
        formulas = (each for each in formulas if not each.rhs.has(*shapes.LARGE))
        return [each for each in formulas if each.names - {each.gives} <= self.names - self.random and not self.bare]

    @cached_property
    def independence(self) -> list[tuple[Independence, list[list[str]]]]:
        """Each statement, with those of its groups' members that are here."""
        found = []
        for each in filter(self.memory.is_sure, self.memory.independence) if len(self.random) > 1 else ():
            groups = each.among(self.random)
            defined = {equation.gives for equation in self.equations}
            if len(groups) > 1 and all(defined.isdisjoint(group) for group in groups) and self.memory.still_apart(each):
                found.append((each, groups))
        return found

    @cached_property
    def kinds(self) -> dict[str, Any]:
        """The one symbol for each name. An arbitrary law is on all the reals, unless the text or a guess says more."""
        parts = [*self._parts, *(law.variable for law in self.laws.values())]
        ranges = (each.condition for each in self.ranges)
        seen = [x for part in (*parts, *ranges) for x in shapes.nodes(part) if isinstance(x, sp.Symbol)]
        whole = {x.name for x in seen if type(x) is sp.Symbol and x.is_integer}
        whole |= {name for name in self.names if (values := self.memory.values(name)) and values.whole}
        whole |= self.names - shapes.names(*parts)  # Indices that are printed as parts of names.
        whole -= {name for part in parts for name in shapes.bound_names(part, (sp.Integral, sp.Derivative, sp.Subs))}
        kinds: dict[str, Any] = {name: sp.Symbol(name, integer=True) for name in whole}
        counts = shapes.counts(sp.Tuple(*parts))
        for name in self.random - self.laws.keys():
            lows = [
                each.bound[1]
                for each in self.memory.ranges(name)
                if each.bound and each.bound[0] == "lower" and self.memory.is_sure(each)
            ]
            if name in counts or (name in whole and lows and max(lows) >= 0):
                kinds[name] = RandomVariable(name, start=int(bool(lows) and bool(max(lows) >= 1)))
            else:
                kinds[name] = RealVariable(name, signed=not (lows and max(lows) >= 0))
        kinds |= {each.variable.name: each.variable for each in self.guesses if each.variable}
        kinds |= {x.name: x for x in self.memory.declared.known.values() if isinstance(x, sp.Symbol)}
        plain = dict(kinds)
        for name, law in self.laws.items():
            parameters = (
                shapes.rebuilt(each, lambda x: plain.get(x.name) if x.is_Symbol else None)
                for each in law.variable.parameters
            )
            kinds[name] = law.variable.with_parameters(tuple(parameters))
        return kinds

    def typed(self, value: Any) -> Any:
        """With each name as the symbol that it is here."""

        def change(part: Any) -> Any:
            if not isinstance(part, sp.Symbol):
                return None
            if part.name not in self.random and shapes.family(part) in self._sequences:
                return shapes.as_term(part)
            return part if self.kinds.get(part.name, part) == part else self.kinds[part.name]

        return shapes.rebuilt(value, change)

    @cached_property
    def claim(self) -> Claim:
        return Claim(self.typed(self.link.lhs), self.link.relation, self.typed(self.link.rhs))

    @cached_property
    def given(self) -> tuple[Any, ...]:
        ranges = [
            each.condition
            for each in self.ranges
            if self.memory.is_sure(each) and sp.S.NegativeInfinity not in each.condition.args
        ]
        guessed = [each.condition for each in self.guesses if each.condition is not None]
        apart = [
            Independent(*(tuple(map(self.kinds.get, group)) if group[1:] else self.kinds[group[0]] for group in groups))
            for _, groups in self.independence
        ]
        points = [sp.Eq(sp.Symbol(name), value, evaluate=False) for name, value in self.points.items()]
        return hypotheses([*map(self.typed, (*ranges, *self.printed, *guessed, *points)), *apart])

    @cached_property
    def used(self) -> list[Known]:
        """All that it takes from the paper."""
        ranges = [each for each in self.ranges if self.memory.is_sure(each)]
        ranged = {name for each in ranges for name in each.names}
        kinds = (self.memory.values(name) for name in sorted(self.names))
        return [
            *self.equations,
            *(each for each in self._ranged_definitions if each.gives in ranged),
            *self.laws.values(),
            *(each for each, _ in self.independence),
            *ranges,
            *(each for each in kinds if each and each.whole),
        ]

    @cached_property
    def problem(self) -> Problem:
        """A plain name's equation is a definition, so that it moves with what it is made of. Any other is a premise."""
        definitions: dict[Any, Definition] = {}
        reaches: dict[str, set[str]] = {}
        premises = []
        for each in (known for known in self.used if isinstance(known, Equation)):
            name, parts = self.typed(each.lhs), _held(each)
            kin = [other for other in self.equations if shapes.family(other.lhs) == each.gives]
            arguments = name.indices if isinstance(name, sp.Indexed) else name.args
            general_term = self.by_formula and isinstance(name, sp.Indexed) and shapes.names(*arguments) <= each.general
            function = kin == [each] and len(set(arguments)) == len(arguments)
            function &= isinstance(name, AppliedUndef) or (general_term and all(x.is_Symbol for x in arguments))
            circular = each.gives in parts.union(*(reaches.get(part, ()) for part in parts))
            everywhere = not each.conditions or (function and self.by_formula)
            if (function or (each.is_definition and isinstance(name, sp.Symbol))) and everywhere and not circular:
                where = tuple(map(self.typed, each.conditions))
                definitions[name_of(door.value(name))] = Definition(self.typed(each.rhs), arguments * function, where)
                reaches[each.gives] = parts = parts.union(*(reaches.get(part, ()) for part in parts))
                for further in (further for further in reaches.values() if each.gives in further):
                    further |= parts
            else:
                premises.append(each)
        cited, ties = [], []
        for each in premises:
            general = tuple(door.value(self.typed(x)) for x in self._general(each))
            scope = Scope(Names(definitions)).without(general)
            conditions = [scope.condition(self.typed(condition)) for condition in each.conditions]
            stated = scope.claim(Claim(self.typed(each.lhs), "==", self.typed(each.rhs)))
            theorem = theorems.assume(object(), conditions, stated, general)
            cited.append(Cited(f"({each.display})" if each.display else str(each), theorem, general))
            ties += [tie for part in theorem.constraints for tie in ties_of(part, usable=True, guard=every(conditions))]
        around = Surroundings(Names(definitions, ties=lambda: ties), shown=tuple(definitions))
        return Problem(self.given, tuple(cited), time_limit=self.seconds, witnesses=False, around=around)

    def _general(self, equation: Equation) -> Iterator[sp.Symbol]:
        found = shapes.symbols(sp.Tuple(self.typed(equation.lhs), self.typed(equation.rhs)))
        return iter(sorted((x for x in found if x.name in equation.general and x.name not in self.random), key=str))

    def ask(self, action: Any) -> Verdict:
        """The verdict of `action(problem, claim)`. What the prover refuses is undecided; a contradiction is raised."""
        try:
            return Problem(time_limit=self.seconds * 20).guarded(self.link, lambda: action(self.problem, self.claim))
        except Contradiction:
            raise
        except InputError as error:
            return Verdict("undecided", self.link, (), error.cause)

    @cached_property
    def probe(self) -> Probe:
        """It makes no verdict, and so is quick."""
        found: list[Probe] = []

        def search(problem: Problem, claim: Claim) -> Verdict:
            goal = problem.posed(claim)[0].goal
            try:
                found.append(Probe(holds=bool(Search(goal.known, goal.claim).prove(0))))
            except Open as error:
                found.append(Probe(leaves=error.leaves))
            return Verdict("undecided", claim)

        try:
            reason = self.ask(lambda problem, claim: problem.guarded(claim, lambda: search(problem, claim))).reason
        except Contradiction:
            return Probe(contradictory=True, reason="what the paper has stated of its names is contradictory")
        return found[0] if found else Probe(reason=reason)

    @cached_property
    def point(self) -> Point | None:
        """An ordinary one that meets the ranges and the guesses."""
        conditions = [*(each.condition for each in self.ranges if self.memory.is_sure(each)), *self.printed]
        conditions += [each.condition for each in self.guesses if each.condition is not None]
        whole = {name for name in self.names if name in self.kinds and self.kinds[name].is_integer}
        for turn in range(60):
            spread = 0.8 if turn < 30 else 4
            draws = {name: scatter(name, turn) for name in self.names.union(*map(shapes.names, conditions))}
            point = {name: 3 + int(5 * x) if name in whole else 0.1 + spread * x for name, x in draws.items()}
            with suppress(Unknown):
                if all(map(Estimate(self.equations, self.laws, point).of, conditions)):
                    return point
        return None

    def estimate(self, **how: Any) -> Sides | None:
        """The two sides at that point, and the free quantities in each. None if they are not easily had."""
        if self.point is None or not all(each.gives for each in self.equations):
            return None
        left, right = (Estimate(self.equations, self.laws, self.point, **how) for _ in range(2))
        with suppress(Unknown):
            return Sides((left.of(self.link.lhs), right.of(self.link.rhs)), (left.seen, right.seen))
        return None

    @cached_property
    def seems_true(self) -> bool | None:
        found = self.estimate()
        return meets(self.link.relation, *found.values) if found else None

    def seems_true_alone(self, link: Claim) -> bool | None:
        """The same for a link that is already written out, and so needs no equation."""
        return replace(self, link=link, equations=()).seems_true

    def why(self) -> str:
        """Why the probe leaves it open."""
        probe = self.probe
        if not probe.leaves:
            return probe.reason
        return self.ask(
            lambda problem, claim: Verdict("undecided", claim, (), why(problem.posed(claim)[0], probe.leaves[0]))
        ).reason

    def is_contradictory(self) -> bool:
        def check(problem: Problem, claim: Claim) -> Verdict:
            problem.check_hypotheses()
            return Verdict("undecided", claim)

        try:
            self.ask(check)
        except Contradiction:
            return True
        return False

    def decide(self, seconds: float, *, witnesses: bool = False) -> Verdict:
        try:
            return self.ask(
                lambda problem, claim: replace(problem, time_limit=seconds, witnesses=witnesses).prove(claim)
            )
        except Contradiction as error:
            return Verdict("undecided", self.link, (), error.cause)

    @cached_property
    def written_out(self) -> tuple[sp.Expr, sp.Expr]:
        """The sides with each quantity replaced by its formula. That guides the search, and proves nothing."""
        formulas = {each.gives: each for each in self.equations if each.gives}

        def out(value: sp.Expr, within: frozenset[str]) -> sp.Expr:
            def change(part: Any) -> Any:
                if not shapes.is_quantity(part) or isinstance(part, RandomVariable):
                    return None
                each = formulas.get(shapes.label(part)) or formulas.get(shapes.family(part))
                if each is None or each.gives in within:
                    return None
                head, term = shapes.as_term(each.lhs), shapes.as_term(part)
                pairs = zip(head.args, term.args) if isinstance(head, AppliedUndef | sp.Indexed) else ()
                values = {x.name: value for x, value in pairs if x.is_Symbol and x.name in each.general}
                body = out(each.rhs, within | {each.gives})
                return shapes.with_values(body, values)

            return shapes.rebuilt(value, change)

        try:
            return out(self.link.lhs, frozenset()), out(self.link.rhs, frozenset())
        except (ValueError, TypeError):  # A number has come to stand for the variable of a derivative.
            return self.link.lhs, self.link.rhs


def _held(equation: Equation) -> set[str]:
    """The names and the families on its right side."""
    return shapes.names(equation.rhs) - equation.general | set(map(shapes.family, shapes.quantities(equation.rhs)))
