"""Bringing hypotheses and earlier steps into the form in which algebra and signs can use them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from symaoi.kernel import families
from symaoi.kernel import proof as rules
from symaoi.kernel.atoms import neutral_point
from symaoi.kernel.context import Context
from symaoi.kernel.operators import BINDERS, COUNTED, MEANS, RELATIONS, TRANSFORMS
from symaoi.kernel.proof import Proof
from symaoi.kernel.refusals import Need, Refused
from symaoi.kernel.term import INFINITY, Term, conjuncts, eq, make, ne, subterms
from symaoi.search.evaluator import Evaluator
from symaoi.search.isolating import varying
from symaoi.search.tactics import Lemmas, attempt, joined, match, outer, solved


def context(hypotheses: Sequence[Term]) -> Context:
    """The simplest first, since each is read in the light of those before it. A true one divides by no 0."""
    return _context(tuple(hypotheses))


@lru_cache(maxsize=2000)
def _context(hypotheses: tuple[Term, ...]) -> Context:
    flat = [part for each in hypotheses for part in conjuncts(each)]
    flat += families.general_facts(flat)
    flat.sort(key=lambda each: (each.op == "forall", len(each.ops - {"num", "sym", *RELATIONS}), each.op == "eq"))
    return Context.of(part for each in flat for part in [*(ne(d, 0) for d in rules.denominators(each) if d.free), each])


@lru_cache(maxsize=2000)
def rewrites(c: Context) -> tuple[Term, ...]:
    """The equations that are applied wherever their left side turns up, even under a binder."""

    def rewrites(fact: Term) -> bool:
        if fact.statement.op != "eq":
            return False
        lhs = fact.statement.left
        general = bool(fact.general or lhs.random)
        if lhs.op in COUNTED and lhs.end is not INFINITY and not general:  # It has a normal form, which rewrites.
            return False
        return lhs.op in BINDERS or bool(varying(fact)) or (general and lhs.op in ("rv", "quantity", "call", *MEANS))

    return tuple(each for each in c.hypotheses if each.op == "forall" and rewrites(each))


class Knowledge(Lemmas):
    """A context with its hypotheses restated in normal form. `unused` says why any could not be."""

    def __init__(self, ev: Evaluator, c: Context, goal: Term, done: frozenset[Term] = frozenset()) -> None:
        """`done` holds the hypotheses that `c` has in that form already."""
        super().__init__(c)
        self.unused: dict[Term, Refused] = {}
        self.wanted: list[Need] = []  # The open conditions under which a fact could be used.
        self._partly: set[Term] = set()
        facts = [each for each in c.hypotheses if each.op == "forall" and each not in done]
        definitions = [
            each for each in facts if each.statement.op == "eq" and each.statement.left.op in ("sym", "quantity")
        ]
        definitions.sort(key=lambda each: len(each.free))
        plain = [each for each in c.hypotheses if each.op in RELATIONS | {"or"} and each not in done]
        waiting = [*plain, *definitions, *(each for each in facts if each not in definitions)]
        waiting.sort(key=lambda each: each.op == "forall" and each.statement.op != "eq")
        while waiting:  # One may need another that comes after it.
            for fact in waiting:
                self._use(ev, fact, goal)
            waiting = list(self.unused) if len(self.unused) < len(waiting) else []
        self.done = frozenset(self.context.hypotheses) - self.unused.keys() - self._partly
        for refusal in self.unused.values():
            if isinstance(refusal, _Split):
                raise refusal.need

    def _use(self, ev: Evaluator, fact: Term, goal: Term) -> None:
        self.unused.pop(fact, None)
        for condition in conjuncts(fact.provided) if fact.op == "forall" else ():
            if condition.op in RELATIONS and condition.free.isdisjoint(fact.general) and not condition.random:
                attempt(self._establish, ev.without(fact), condition)
        lhs = fact.statement.left if fact in ev.rewrites else None
        if lhs and lhs.op in TRANSFORMS and lhs.of.op != "rv":
            for each in _wanted_of(lhs, goal):
                attempt(self._read_as_mean, ev, ev.without(fact), each)
        if lhs and (lhs.random or (lhs.op in BINDERS and _has_unknown_terms(ev, lhs))):  # Of use only as a rewrite.
            return
        for values in _instances(fact, goal):
            try:
                instance = rules.hypothesis(self.context, fact, values)
            except Refused as refusal:
                self._partly.add(fact)
                self.wanted += [refusal] if isinstance(refusal, Need) and refusal.condition.free <= goal.free else []
                if not values:
                    self.unused[fact] = refusal
                    if isinstance(refusal, Need) and refusal.condition.op == "ne":  # A conditional step's denominator.
                        self.unused[fact] = _Split(Need(refusal.condition, pole=True))
                continue
            try:
                self.restate(ev.without(fact), instance)
            except Refused as refusal:
                self._partly.add(fact)
                splits = isinstance(refusal, Need) and not refusal.condition.random and not refusal.pole
                if fact not in ev.rewrites:
                    self.unused[fact] = _Split(refusal) if splits else refusal  # type: ignore[arg-type]

    def _read_as_mean(self, with_fact: Evaluator, without: Evaluator, node: Term) -> None:
        """Equate what a fact gives for a transform of a compound variable with the means that it comes apart into."""
        c = self.context
        value = with_fact.value(c, node)
        equation = eq(node, value.target)
        reduction = rules.inside(c, equation, {equation.place("left"): value})
        self.restate(without, rules.conclude(c, reduction, rules.decide(c, reduction.target)))

    def _establish(self, ev: Evaluator, condition: Term) -> None:
        """Prove a fact's condition, where that takes more than algebra."""
        c = self.context
        if condition not in c.hypotheses and (reduction := ev.reduce(c, condition)).target is not condition:
            self.add(rules.conclude(c, reduction, rules.decide(c, reduction.target)))

    def restate(self, ev: Evaluator, lemma: Proof) -> None:
        """Add a proved condition with its sides in normal form, and an equation solved for an atom."""
        key, before = (self.context, lemma.statement), len(self._added)
        if (found := ev.restated.get(key)) is None:
            self._restate(ev, lemma)
            ev.restated[key] = [each for _, each in self._added[before:]]
        for each in found or ():
            self.add(each)

    def _restate(self, ev: Evaluator, lemma: Proof) -> None:
        for denominator in rules.denominators(lemma.statement):
            if denominator.free and not attempt(self.context.holds, ne(ev.reduce(self.context, denominator).target, 0)):
                self.restate(ev, rules.nonzero(self.context, lemma, denominator))
        c, statement = self.context, lemma.statement
        reduction = ev.reduce(c, statement)
        if reduction.target is not statement or not self._is_read(statement):
            if statement.op in RELATIONS:
                sides = {i: ev.value(c, side) for i, side in enumerate(reduction.target.sides)}
                reduction = joined(c, reduction, rules.inside(c, reduction.target, sides))
            self.add(rules.restate(c, lemma, reduction))
        if statement.op == "eq":
            c = self.context
            difference = c.normal(reduction.target.left - reduction.target.right)
            if difference and (
                equation := solved(c, difference, ("quantity", "call", "given", "laplace", "pgf", "E", "sym", "rv"))
            ):
                self.add(rules.decide(c, equation))

    def _is_read(self, statement: Term) -> bool:
        """Whether the context took in this hypothesis as it stands."""
        c: Context | None = self.context
        while c and c.last is not statement:
            c = c.parent
        return bool(c and c.parent and len(c.constraints) > len(c.parent.constraints))


def _has_unknown_terms(ev: Evaluator, node: Term) -> bool:
    """Whether an infinite sum or a limit holds a function that no other fact gives."""
    endless = node.op in ("limit", "opaque") or (node.op == "sum" and node.end is INFINITY)
    return endless and any(each.op == "call" and not _is_given(ev, each) for each in subterms(node))


def _is_given(ev: Evaluator, call: Term) -> bool:
    lefts = (fact.statement.left for fact in ev.rewrites if fact.general)
    return any(left.op == "call" and left.function == call.function for left in lefts)


class _Split(Refused):
    def __init__(self, need: Need) -> None:
        super().__init__(need.message, *need.about)
        self.need = need


def _wanted_of(transform: Term, goal: Term) -> list[Term]:
    """The values of a transform of x that may say something of the goal's means: moments, and E[z^x] for its bases."""
    x, op = transform.of, transform.op
    means = [each for each in subterms(goal) if each.op == "E" and not each.body.random.isdisjoint(x.random)]
    powers = [each for mean in means for each in subterms(mean) if each.op == "pow"]
    bases = dict.fromkeys(each.base for each in powers if each.exponent.random and not each.base.random)
    degrees = [int(each.exponent.number) for each in powers if each.exponent.op == "num" and each.base.random]
    orders = range(1, min(max([2, *degrees]), 4) + 1) if means else ()
    at_points = [make(op, x, z, data=0) for z in bases if op == "pgf"]
    return at_points + [make(op, x, neutral_point(transform), data=order) for order in orders]


def _instances(fact: Term, goal: Term) -> Iterator[dict[Term, Term]]:
    """Values for a fact's general symbols: themselves, and whatever makes a part of it a part of the goal."""
    variables = fact.general if fact.op == "forall" else ()
    namesakes = {each.symbol.name: each for each in fact.free if each.op == "sym"}
    found = [{each: namesakes.get(each.symbol.name, each) for each in variables}]
    patterns = [each for each in outer(fact.statement) if set(variables) <= each.free] if variables else []
    for pattern in patterns:
        if pattern.op in BINDERS | MEANS | {"call", "quantity"} or (pattern in fact.statement.args and pattern.args):
            for node in subterms(goal):
                values: dict[Term, Term] = {}
                if match(pattern, node, variables, values) and values not in found:
                    found.append(values)
    yield from found[:12]
