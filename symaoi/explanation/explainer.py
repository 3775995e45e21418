"""Finding the chain that a person would write.

Both sides are rewritten, a move at a time, and only where they differ, until rational algebra joins them. The moves
from the right are then read backwards. No line is kept unless the kernel proves it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaoi.explanation import (
    algebra,
    bounds,
    cases,
    certificate,
    conditioning,
    families,
    induction,
    laws,
    means,
    optima,
    quoting,
    ranges,
    roots,
    series,
    shapes,
    signs,
    slopes,
    solving,
    termwise,
    transforms,
    variances,
)
from symaoi.explanation.bench import Bench, Move, Split
from symaoi.explanation.chains import Chain, Explanation, Reason, Reference, lemmas_of
from symaoi.explanation.paths import Path, Prover, Sides, Stuck, cite, joined, left_to_show
from symaoi.explanation.working import MOST, Rule, Worker
from symaoi.terms import Claim, E, Indicator, Optimum, P, laplace

Argument = Callable[[Claim, Bench, Prover], Move | None]  # A whole claim as one move, which rests on lemmas.
_MOST_CASES = 3  # Conditions that one chain may be under.
_MEETING: tuple[Rule, ...] = (
    quoting.turned, partial(means.averaged, nested=True), means.convolved, conditioning.averaged,
    partial(transforms.generating, known_law=True), partial(transforms.starred, known_law=True),
)  # fmt: skip
_PEELING = (series.last_term, series.first_term)  # These leave a sum, and so can meet only a sum.
# These take a leaf on the left straight to one on the right, so that neither is worked out.
_ACROSS = (ranges.in_other_order, ranges.factor_moved, means.by_values)
_FIRST: tuple[Argument, ...] = (roots.compared, optima.bounded, termwise.of_an_inequality)
# These bring a leaf on either side nearer to one on the other.
_NEARER = (families.to_another_range, families.harmonic, families.simplified)
# The kernel sees no difference between what these rules take and what they give, but a reader does.
_ABBREVIATIONS: tuple[Rule, ...] = (variances.by_definition, laws.of_an_integral, means.of_an_indicator)
_LAWS = (
    ((sp.binomial,), "by the definition of the binomial coefficient"),
    ((sp.factorial,), "by the definition of the factorial"),
    ((sp.gamma,), "by the recurrence of the gamma function"),
    ((sp.harmonic,), "by the definition of the harmonic numbers"),
    ((sp.log,), "by the laws of logarithms"),
)


def explain(claim: Claim, bench: Bench) -> Explanation:
    """One chain for a claim that holds on this bench, with its lemmas. Raises `Stuck` if none is found."""
    stated = [side for each in (claim, *(known.claim for known in bench.known)) for side in (each.lhs, each.rhs)]
    worker = Worker(starred=any(side.has(laplace) for side in stated))
    bench = induction.with_closed_forms(claim, bench, _lemmas(worker))
    chain = _chain(claim, worker, replace(bench, known=(*bench.known, *roots.equations(claim, bench))))
    return Explanation((chain,), tuple(dict.fromkeys(lemmas_of(chain))))


def _lemmas(worker: Worker) -> Prover:
    """How an argument has its lemmas proved."""

    def prove(claim: Claim, bench: Bench) -> Chain:
        with worker.deeper():
            return _chain(claim, worker, bench)

    return prove


def _argued(claim: Claim, arguments: Sequence[Argument], worker: Worker, bench: Bench) -> Move | None:
    """The whole claim as one move, by the first of these arguments that goes through."""
    for argument in arguments:
        with suppress(Stuck):
            if (move := argument(claim, bench, _lemmas(worker))) and bench.proof(claim, 2):
                return move
    return None


def _chain(claim: Claim, worker: Worker, bench: Bench) -> Chain:
    left, right = Path(claim.lhs), Path(claim.rhs)

    def rest() -> Claim:
        return Claim(left.end, left_to_show(claim.relation, left, right), right.end)

    def unused() -> Bench:
        return bench.without(*(k for k in bench.known if not k.general and (left.cites(k) or right.cites(k))))

    try:
        _approach(left, right, claim.relation, worker, bench)
        for rule, (path, other) in product(_ABBREVIATIONS, ((left, right), (right, left))):
            own = [each for each in shapes.leaves(path.end) if each not in shapes.leaves(other.end)]
            worker.move([(path, own)], [rule], bench)
        middle = _join(rest(), worker, bench)
    except Split as split:
        middle = [_by_cases(rest(), split.condition, worker, unused())]
    whole = Path(claim.lhs, [*left.moves, *middle, *right.reversed().moves])
    return whole.chain(bench, claim.rhs)


def _approach(left: Path, right: Path, relation: str, worker: Worker, bench: Bench) -> None:
    """Make moves on what differs, for as long as there are any. Then drop those that were not needed."""
    while not bench.same(left.end, right.end):
        if len(left.moves) + len(right.moves) > MOST:
            raise Stuck
        if relation == "==" and _are_parts_of_one_mean(Claim(left.end, relation, right.end), bench):
            return
        gap = set((bench.form(left.end) - bench.form(right.end)).atoms)
        sides = [(p, [x for x in shapes.leaves(p.end) if gap & {*bench.form(x).atoms}]) for p in (left, right)]
        if (
            solving.come_round(left, bench)
            or _meet(sides, bench)
            or worker.move(sides, worker.early, bench)
            or worker.move(sides[:1], [partial(rule, others=sides[1][1]) for rule in _ACROSS], bench)
            or worker.move(sides, [partial(rule, others=sides[0][1] + sides[1][1]) for rule in _NEARER], bench)
            or worker.move(
                sides, [partial(optima.attained, others=sides[0][1] + sides[1][1], prove=_lemmas(worker))], bench
            )
            or bounds.bound(sides, relation, bench, early=True)
            or _closed(left, right, relation, _FIRST, worker, bench)
            or termwise.bound(sides, relation, bench)
            or _closed(left, right, relation, [induction.over_a_family], worker, bench)
            or worker.move(sides, worker.later, bench)
            or worker.move(sides, [partial(means.by_positive_part, others=sides[0][1] + sides[1][1])], bench)
        ):
            continue
        if spent := solving.solve(sides, worker, bench):
            bench = bench.without(spent)
        elif not (worker.move(sides, worker.last, bench) or bounds.bound(sides, relation, bench, early=False)):
            return
    pairs = sorted(((i, j) for i in range(len(left.stops)) for j in range(len(right.stops))), key=sum)
    i, j = next((i, j) for i, j in pairs if bench.same(left.stops[i], right.stops[j]))
    if all(move.relation == "==" for move in (*left.moves[i:], *right.moves[j:])):
        del left.moves[i:], right.moves[j:]


def _closed(
    left: Path, right: Path, relation: str, arguments: Sequence[Argument], worker: Worker, bench: Bench
) -> bool:
    """Join the two ends by an argument that needs them as they stand, before any move takes them apart."""
    claim = Claim(left.end, left_to_show(relation, left, right), right.end)
    move = _argued(claim, arguments, worker, bench)
    left.moves += [move] if move else []
    return bool(move)


def _are_parts_of_one_mean(claim: Claim, bench: Bench) -> bool:
    """Whether an equation only cuts a mean by events, so that no part has to be worked out."""
    if not (claim.lhs.has(Indicator) or claim.rhs.has(Indicator)):
        return False
    cut = [each for each in shapes.leaves(claim.lhs - claim.rhs) if isinstance(each, E) and each.has(Indicator)]
    whole = not any(means.linearity(each, bench) for each in cut)
    return len(cut) > 1 and whole and means.outcome_by_outcome(claim, bench) is not None


def _meet(sides: Sides, bench: Bench) -> bool:
    """A move that is seldom a step forward, but that makes a leaf of one side a leaf of the other."""
    for (path, leaves), (_, others) in (sides, sides[::-1]):
        if not others:
            continue
        rules = _MEETING + _PEELING * any("sum" in bench.scope.value(each).ops for each in others)
        for move, leaf in ((rule(leaf, bench), leaf) for rule in rules for leaf in leaves):
            sums = [x for x in shapes.terms(move.new) if isinstance(x, sp.Sum)] if move else []
            made = (
                [move.new, *(x for x in sums if isinstance(leaf, sp.Sum) and x.variables == leaf.variables)]
                if move
                else []
            )
            near = any(bench.same(x, other) and not quoting.whole(other, bench) for x in made for other in others)
            if move and near and path.take(move._replace(new=shapes.with_leaves(path.end, {leaf: move.new})), bench):
                return True
    return False


def _join(claim: Claim, worker: Worker, bench: Bench) -> list[Move]:
    """The moves between the two ends, once no rule applies to either."""
    if bench.same(claim.lhs, claim.rhs):
        return algebra.bridge(claim.lhs, claim.rhs, bench)
    if claim.relation == "==" and (moves := algebra.through_exponentials(claim.lhs, claim.rhs, bench)):
        return moves
    if len(bench.given) < _MOST_CASES and (test := cases.best_test((claim.lhs, claim.rhs), bench)) is not None:
        raise Split(test)
    if claim.relation == "==" and (move := _argued(claim, [termwise.compared], worker, bench)):
        return [move]
    if claim.relation != "==" and (reason := roots.by_digits(claim, bench)) and bench.proof(claim, 2):
        return [Move(claim.rhs, reason, relation=claim.relation)]
    if claim.relation != "==" and not claim.lhs.has(Optimum) and (moves := signs.by_signs(claim, bench)):
        return moves
    if (squares := _squared(claim, bench)) is not None:
        reason = ("taking square roots in ", *cite(_chain(squares, worker, bench)))
        return [Move(claim.rhs, reason, relation=claim.relation)]
    if pointwise := means.outcome_by_outcome(claim, bench):
        return [Move(claim.rhs, pointwise, relation=claim.relation)]
    proof = bench.proof(claim, cited=False) or bench.proof(claim, 2, cited=False)
    if proof is None:
        return [_by_citations(claim, bench)]
    used = certificate.moves(proof)
    if certificate.WORDS["induction"] in used:
        with suppress(Stuck):
            return [induction.by_induction(claim, bench, _lemmas(worker))]
    curved = any(certificate.WORDS[rule] in used for rule in ("mean value theorem", "logarithms"))
    if curved and (move := _argued(claim, [slopes.by_logarithms, slopes.by_the_derivative], worker, bench)):
        return [move]
    if len(used) > 3:
        raise Stuck
    return [Move(claim.rhs, certificate.described(proof, bench) or _plain_words(claim, bench), relation=claim.relation)]


def _squared(claim: Claim, bench: Bench) -> Claim | None:
    """An inequality between the squares, if neither side is negative and squaring removes the square roots."""
    squares = Claim(claim.lhs**2, claim.relation, claim.rhs**2)
    before, after = (
        any(x.is_Pow and x.exp == sp.S.Half for x in shapes.leaves(c.lhs - c.rhs)) for c in (claim, squares)
    )
    wanted = claim.relation != "==" and before and not after
    return squares if wanted and bench.holds(claim.lhs >= 0) and bench.holds(claim.rhs >= 0) else None


def _by_citations(claim: Claim, bench: Bench) -> Move:
    """A short inequality that follows from one or two short cited steps taken together."""
    cited = [each for each in bench.known if not each.is_hypothesis]
    sizes = [shapes.size(each.lhs - each.rhs) for each in (claim, *(known.claim for known in cited))]
    if claim.relation == "==" or not 0 < len(cited) < 3 or sizes[0] > 8 or max(sizes) > 30 or not bench.proof(claim, 2):
        raise Stuck
    reason = joined([each.by for each in cited])
    if bench.proof(Claim(claim.lhs, claim.relation[0] + "=", claim.rhs), cited=False):
        reason += (", which would fail if ", Claim(claim.lhs, "==", claim.rhs))
    return Move(claim.rhs, reason, relation=claim.relation)


def _plain_words(claim: Claim, bench: Bench) -> Reason:
    """The reason for a line that the kernel decides with no rule that has a name."""
    gap = claim.lhs - claim.rhs
    odd = sp.Tuple(*set(shapes.leaves(claim.lhs)) ^ set(shapes.leaves(claim.rhs)))
    if odd.has(sp.floor, sp.ceiling, sp.Mod):
        return ("by the definition of the floor and the ceiling",)
    if claim.relation != "==":
        if gap.is_number:
            return ("comparing the numbers",)
        if all(x.is_number or isinstance(x, sp.Symbol | E | P) for x in shapes.leaves(gap)) and (
            by := signs.hypotheses_on(gap, bench)
        ):
            return by
        raise Stuck
    if words := next((words for kinds, words in _LAWS if any(isinstance(x, kinds) for x in odd)), None):
        return (words,)
    if any(each.is_Pow or isinstance(each, sp.exp) for each in odd):
        return ("by the laws of powers",)
    if odd.has(*shapes.MEANS, sp.Sum, sp.Integral):
        kinked = any(isinstance(each, P) or (isinstance(each, E) and each.has(*shapes.KINKS)) for each in odd)
        return ("comparing outcome by outcome" if kinked else "by linearity",)
    if not odd and any(each.is_number for each in shapes.leaves(claim.lhs)):
        return ("as multiplying out shows",)
    return ("since ", *shapes.listed(bench.given)) if bench.given else ("by the hypotheses",)


def _is_immediate(case: Chain) -> bool:
    """Whether the case does nothing but choose the branches that its own condition selects."""
    return len(case.lines) <= 2 and all(line.reason[0] == "since " and len(line.reason) == 2 for line in case.lines)


def _by_cases(claim: Claim, condition: Boolean, worker: Worker, bench: Bench) -> Move:
    if len(bench.given) > _MOST_CASES or bench.settles(condition) is not None:
        raise Stuck
    found = []
    for case in (condition, ~condition):
        chain = _chain(claim, worker, cases.in_case(bench, case))
        first = chain.lines[0].reason
        only_splits = len(chain.lines) == 1 and first[0] == "by the cases "
        found += [each.source for each in first if isinstance(each, Reference)] if only_splits else [chain]
    if claim.relation == "==" and len(found) == 2 and all(map(_is_immediate, found)):
        return Move(claim.rhs, ("as both sides agree whether or not ", condition))
    return Move(claim.rhs, ("by the cases ", *cite(*found)), relation=claim.relation)
