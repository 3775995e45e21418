"""The rule for refutations: at one point every hypothesis is proved, and so is the claim's failure.

A model's quantity is either kept, and then has whatever value the cited steps force there; or it is loosened into a
plain name, and gets a value that must meet those steps. The latter shows only that the claim does not follow.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from symaoi.kernel import declarations, families, laws, models
from symaoi.kernel.context import Context
from symaoi.kernel.goals import Goal, is_the_models, rests_on
from symaoi.kernel.names import Value, name_of, names_in, put, throughout
from symaoi.kernel.operators import MEANS
from symaoi.kernel.proof import Proof
from symaoi.kernel.refusals import check
from symaoi.kernel.term import (
    Term,
    choice,
    conjuncts,
    eq,
    every,
    is_integer,
    is_loose,
    lt,
    make,
    negation,
    ordered,
    rewritten,
    subterms,
)
from symaoi.kernel.theorems import Sealed, is_smooth


class Question(Sealed):
    """A goal on its way to a point. A witness must meet `hypotheses` and `met`, and may rely on `known`."""

    goal: Goal
    hypotheses: tuple[Term, ...]
    claim: Term
    met: tuple[Term, ...]
    known: tuple[Term, ...]
    loosened: bool


class Obligation(NamedTuple):
    """To prove `condition` from `known`."""

    known: tuple[Term, ...]
    condition: Term


class Trial(NamedTuple):
    """A question at a point. The `claim` must fail, given what is `known`, for the outcomes that meet `outcome`."""

    obligations: tuple[Obligation, ...]
    known: tuple[Term, ...]
    outcome: tuple[Term, ...]
    claim: Term


class Refutation(Sealed):
    """The goal fails; if `loosened`, only as an inference from the steps that it cites."""

    goal: Goal
    loosened: bool


def question(goal: Goal, loosen: bool = False) -> Question:
    """The quantities that premises describe are kept, unless `loosen`. A cited step with no premise holds anyway."""
    hypotheses = [each for each in goal.known if each not in goal.facts] + list(goal.inherited)
    facts = [
        _at_its_widest(fact, each.theorem.fixed)
        for fact, each in zip(goal.facts, goal.citations)
        if each.theorem.premises
    ]
    found = models.models_in(goal.claim, *hypotheses, *facts)
    loose = [each for each in found if loosen or each.unknown.system.kind != "described"]
    change = _loosening(loose, [goal.claim, *hypotheses, *facts])
    hypotheses, facts = ([throughout(each, change) for each in group] for group in (hypotheses, facts))
    known = [each for each in facts if "quantity" in each.statement.ops]
    # A premise on a quantity and an arbitrary function may constrain the function, which a witness would choose.
    check(not any(x.op == "call" for x in names_in(*known)), "the steps used tie a function to the model")
    return Question._issue(
        goal=goal,
        hypotheses=tuple(hypotheses),
        claim=change(goal.claim),
        met=tuple(each for each in facts if each not in known),
        known=tuple(known),
        loosened=any(each.unknown.system.kind != "defined" for each in models.models_in(goal.claim) if each in loose)
        or any(each.unknown.system.kind == "described" for each in loose),
    )


def _at_its_widest(fact: Term, held: set[Term]) -> Term:
    """A cited step, general in every symbol on which only the value of a function, a mean or a PGF depends."""
    parts = list(models.shown(fact.statement))
    fixed = held.union(*(each.free for each in parts if each.op in ("rv", "quantity")))
    inside = {x for each in parts if each.op in ("call", *MEANS) for x in each.free & fact.free if x.op == "sym"}
    return fact.with_args([*fact.args, *ordered(inside - fixed)])


def _loosening(loose: Sequence[Term], nodes: Sequence[Term]) -> Callable[[Term], Term]:
    """The change of each quantity of these models to its plain name. No name may stand for two values."""
    taken: dict[Term, Term | None] = dict.fromkeys(names_in(*nodes))
    free = frozenset().union(*(each.free for each in nodes))
    general = {x for each in nodes if each.op == "forall" for x in each.general}

    def change(node: Term) -> Term:
        model = models.model_of(node)
        if model is None or model is node or model not in loose:
            return node
        name = models.plain_name(node)
        still = model.free <= free and model.free.isdisjoint(general)
        check(still and taken.setdefault(name_of(name), model) is model, "{} has several values here", node)
        return name

    return lambda node: rewritten(node, change, ["quantity", "rv", "call"]) if loose else node


def choose(asked: Question, values: Mapping[Term, Value]) -> Question:
    """The question with values in place of some names, and what those names declare among its hypotheses."""
    more = []
    for name, value in values.items():
        new = value.body
        if name.op == "call":
            check(declarations.function_may_take(name, value), "{} declares more than a witness shows", name)
            sequence = not isinstance(name.function.head, type)
            check(
                sequence or is_smooth(value) or asked.claim.ops.isdisjoint(("slope", "limit")),
                "{} may have a kink",
                new,
            )
        elif name.op == "sym":
            check(not new.random and declarations.may_take(name.symbol, new), "{} cannot be {}", name, new)
            more += [eq(new, new), *declarations.declared(name.symbol, new)]
        elif name.law.family == "any":
            check(is_integer(new) or not name.law.whole, "{} cannot be {}", name, new)
            more += laws.in_range(name, new)
        else:
            check(new.op == "rv" and new.law.family == name.law.family, "{} cannot be {}", name, new)
            check(len(new.parameters) == len(name.parameters), "{} cannot be {}", name, new)
            pairs = zip((put(each, values) for each in name.parameters), new.parameters)
            more += [eq(a, b) for a, b in pairs if a is not b]

    def at(node: Term) -> Term:
        """A general fact keeps its own symbols, and each variable whose law moves with one of them."""
        own = node.general if node.op == "forall" else ()
        return put(node, {name: value for name, value in values.items() if name.free.isdisjoint(own)})

    changed = {part: tuple(map(at, getattr(asked, part))) for part in ("hypotheses", "met", "known")}
    changed["hypotheses"] += tuple(more)
    return Question._issue(**vars(asked) | changed | {"claim": at(asked.claim)})


def _surely(condition: Term) -> Term:
    """The condition as one relation that is not random."""
    whole = condition.random or condition.op in ("and", "or")
    return eq(make("E", choice(condition, 1, 0)), 1) if whole else condition


def meeting(fact: Term, apart: Sequence[Term]) -> Obligation:
    """That a general fact holds for all values in its range."""
    ranges = [each for each in conjuncts(fact.provided) if not each.free.isdisjoint(fact.general)]
    ranges = [each for each in ranges if not any(part.op == "rv" for part in subterms(each))]
    return Obligation((*apart, *ranges), _surely(fact.statement))


def independent_laws(variables: Sequence[Term]) -> tuple[Term, ...]:
    """That variables of different names are independent. One name may stand with several parameters, under a binder."""
    groups = {x.law: make("group", *(y for y in variables if y.law == x.law)) for x in variables}
    return (make("independent", *groups.values()),) * (len(groups) > 1)


def trial(asked: Question, outcome: Mapping[Term, Term]) -> Trial:
    """What is left to prove once each name has its value. The variables that remain are made independent.

    `outcome` gives some of them one of their values, for a claim about every outcome.
    """
    whole = [asked.claim, *asked.hypotheses, *asked.met, *asked.known]
    base = ordered(names_in(*whole, *outcome))
    check(all(x.op == "rv" and x.law.family != "any" for x in base), "a name has no value")
    apart = independent_laws(base)
    declared = declarations.of_quantities(*whole)
    independent = [each for each in asked.hypotheses if each.op == "independent"]
    for each in independent:
        groups = [frozenset(x for x in group.random if not models.model_of(x)) for group in each.groups]
        check(Context.of(apart).independent(*groups), "the witness breaks {}", each)
        if "quantity" in each.ops:
            plain = all(member.op == "rv" for group in each.groups for member in group.members)
            check(plain and is_the_models(each, each), "nothing shows that {}", each)
    known = (*apart, *declared, *(each for each in independent if "quantity" in each.ops), *asked.known)
    conditions = [test for x in base if not is_loose(x) for test in laws.conditions(x)]
    check(all(is_integer(each) for x in base for each in laws.integers(x)), "a parameter is not whole")
    conditions += [each for each in asked.hypotheses if each not in (*independent, *declared) and each.op != "all"]
    for x, value in outcome.items():
        if laws.has_density(x):  # One outcome is only an example: the claim must fail with a positive probability.
            conditions += [*laws.in_range(x, value), lt(0, make("E", choice(negation(asked.claim), 1, 0)))]
        else:
            conditions.append(lt(0, make("E", choice(eq(x, value), 1, 0))))
    check(all(x in base and not value.free for x, value in outcome.items()), "an outcome gives a variable a number")
    obligations = [Obligation(known if "quantity" in each.ops else apart, _surely(each)) for each in conditions]
    obligations += [meeting(fact, apart) for fact in (*asked.met, *families.general_facts(asked.hypotheses))]
    return Trial(tuple(dict.fromkeys(obligations)), known, tuple(eq(*each) for each in outcome.items()), asked.claim)


def refute(asked: Question, outcome: Mapping[Term, Term], proofs: Sequence[Proof], failure: Proof) -> Refutation:
    """`proofs` meet the obligations in order; `failure` proves the claim's negation, or that a side has no value."""
    obligations, known, case, claim = trial(asked, outcome)
    check(len(proofs) == len(obligations), "each obligation needs a proof")
    for (given, condition), proof in zip(obligations, proofs):
        check(rests_on(proof, given) and proof.statement is condition, "the witness may break {}", condition)
    c = failure.context
    check(rests_on(failure, [*known, *case]) and c.local >= set(case) & set(c.hypotheses), "the proof assumes more")
    fails = [negation(claim), make("diverges", claim.left), make("diverges", claim.right)]
    check(failure.statement in fails, "the proof does not show that {} fails", claim)
    check(not c.is_contradictory, "nothing meets {}", every(known))
    return Refutation._issue(goal=asked.goal, loosened=asked.loosened)
