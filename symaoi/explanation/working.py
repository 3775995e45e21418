"""Which move is made next on an expression, and which work is set apart as a lemma."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial

import sympy as sp

from symaoi.explanation import (
    algebra,
    calculus,
    certificate,
    conditioning,
    copies,
    families,
    holding,
    integrals,
    laws,
    means,
    outcomes,
    quoting,
    ranges,
    ranks,
    series,
    shapes,
    transforms,
    variances,
)
from symaoi.explanation.bench import Bench, Move, Split
from symaoi.explanation.chains import Chain, Reason
from symaoi.explanation.paths import Path, Sides, Stuck, cite, joined
from symaoi.terms import (
    Claim,
    ConditionalE,
    ConditionalP,
    Cov,
    E,
    Indicator,
    P,
    RandomVariable,
    Stieltjes,
    Var,
    laplace,
)

Rule = Callable[[sp.Expr, Bench], Move | None]  # What one leaf becomes, if the rule applies to it.
MOST = 40  # Moves in one chain.
_DEEPEST = 5  # Lemmas within lemmas.


class Worker:
    """Holds the rules in the order in which a person would try them, and the lemmas worked so far.

    With `starred`, a mean that is a Laplace transform is written as one. Else it is the other way round.
    """

    def __init__(self, *, starred: bool) -> None:
        self._worked: dict[tuple, Chain] = {}
        self._depth = 0
        self._alone: sp.Expr = sp.S.Zero  # The formula that a move is being sought for.
        aside = self._aside
        self.early: list[Rule] = [
            quoting.fixed, quoting.whole, self._inside, _towards_cited, partial(quoting.defined, functions=False),
            ranges.settled, transforms.derivative_of_cited, self._at_an_end, means.of_an_indicator,
            means.certain, conditioning.on_what_is_cited,
        ]  # fmt: skip
        self.later: list[Rule] = [
            ranks.chance, ranks.exponential, ranks.by_the_tail, families.all_but_one, families.logarithm,
            # What holds for every law.
            partial(means.averaged, nested=False), laws.of_an_integral, self._sum_in_a_mean, means.linearity,
            conditioning.tower, conditioning.irrelevant, conditioning.at_the_value, conditioning.by_definition,
            conditioning.linearity, variances.bilinearity, copies.moments, copies.transform, transforms.of_a_sum,
            aside(means.independence, beyond=60), means.settled, means.in_cases, quoting.defined,
            transforms.generating, transforms.starred if starred else transforms.unstarred,
            transforms.before_calculus, quoting.of_the_pgf, transforms.moment_of_cited,
            calculus.at_the_point, ranges.split, series.one_term, series.telescoped, conditioning.implied,
            # Working out means, derivatives and limits.
            self._textbook, variances.by_definition, aside(laws.given_the_rest), aside(laws.by_the_tail),
            aside(self._by_conditioning), aside(calculus.derivative), aside(calculus.limit), aside(laws.over_the_law),
            # Sums and integrals.
            self._under_binder, conditioning.averaged, aside(series.shifted_citation), series.cited_part,
            integrals.combined, aside(integrals.shifted), integrals.gamma, integrals.of_a_power, integrals.by_parts,
            families.term_pulled_out, ranges.linearity, aside(ranges.standard, always=True), aside(integrals.logarithm),
            aside(integrals.in_steps), aside(series.in_blocks), series.falling, aside(series.absorbed),
            aside(series.raised), aside(series.named), aside(means.exchanged), families.pulled_out, families.product,
        ]  # fmt: skip
        self.last: list[Rule] = [quoting.inside, self._in_a_power, _evaluated]

    def move(self, sides: Sides, rules: Sequence[Rule], bench: Bench) -> bool:
        """Make the first rule that applies on either side, on all the leaves that it fits. False if there is none."""
        ready = [(path, [(leaf, _forms(leaf, path.end)) for leaf in leaves]) for path, leaves in sides]
        for rule in rules:
            for path, leaves in ready:
                found = {leaf: move for leaf, forms in leaves if (move := self._tried(rule, forms, bench))}
                groups = [found] if len(found) < 2 else [found, *({leaf: move} for leaf, move in found.items())]
                for group in groups if found else ():
                    new = shapes.with_leaves(path.end, {leaf: move.new for leaf, move in group.items()})
                    reason = joined([move.reason for move in group.values()])
                    plain = new if path.end.has(*shapes.KINKS) else shapes.generic(new)
                    if plain != new and bench.proof(Claim(path.end, "==", plain)):
                        new = plain
                    if path.take(Move(new, reason), bench):
                        return True
        return False

    def _tried(self, rule: Rule, forms: list[tuple[sp.Expr, sp.Expr]], bench: Bench) -> Move | None:
        """The rule on the first of a leaf's forms that it fits."""
        for form, whole in forms:
            self._alone = whole
            if move := rule(form, bench):
                return move
        return None

    @contextmanager
    def deeper(self) -> Iterator[None]:
        """Around the work on a lemma. Raises `Stuck` where lemmas nest too deeply."""
        if self._depth > _DEEPEST:
            raise Stuck
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1

    def worked(self, e: sp.Expr, bench: Bench) -> Chain:
        """An expression taken as far as the moves go, and tidied. The chain has no lines if no move applies."""
        key = (e, bench.given, tuple(map(id, bench.known)))
        if key not in self._worked:
            path, rules = Path(e), [*self.early, *self.later, *self.last]
            with self.deeper():
                while len(path.moves) < MOST and self.move([(path, shapes.leaves(path.end))], rules, bench):
                    pass
            if path.moves:
                _tidy(path, bench)
            self._worked[key] = path.chain(bench)
        return self._worked[key]

    def _aside(self, rule: Rule, *, always: bool = False, beyond: int = 0) -> Rule:
        """A rule that starts a longer piece of work. Within a larger formula, that work is done first as a lemma.

        `beyond` is the size from which a formula counts as larger. With `always`, even one line is a lemma unless its
        value is short.
        """

        def aside(leaf: sp.Expr, bench: Bench) -> Move | None:
            whole, move = self._alone, rule(leaf, bench)
            if move is None or leaf in (whole, -whole) or shapes.size(whole) < beyond:
                return move
            lemma = self.worked(leaf, bench)
            return Move(lemma.end, _by(lemma, 8 if always else 30)) if lemma.lines else None

        return aside

    def _inside(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        """A variable that an equation gives by cases is put into a mean last, unless that mean is all there is."""
        move = quoting.inside(leaf, bench)
        if not move or not isinstance(leaf, E | laplace) or move.new.atoms(sp.Piecewise) <= leaf.atoms(sp.Piecewise):
            return move
        apart = any(rule(leaf, bench) for rule in (means.linearity, means.independence, transforms.of_a_sum))
        return move if leaf == self._alone and not apart else None

    def _at_an_end(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        """In a larger formula, the reason gives the value of a Laplace transform at 0."""
        move = transforms.at_an_end(leaf, bench)
        stated = move and isinstance(leaf, laplace) and shapes.leaves(self._alone) != [leaf]
        return Move(move.new, ("since ", Claim(leaf, "==", move.new))) if move and stated else move

    def _textbook(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        move = laws.textbook(leaf, bench)
        return laws.stated(leaf, move) if move and leaf != self._alone else move

    def _by_conditioning(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        """Work out a mean with some variables held fixed, and then let them vary again."""
        if not (held := holding.held(leaf, bench)):
            return None
        plain = list(held.values.values())
        value, lemmas = self._by_cases(held.inner, plain, bench.under(*held.conditions))
        if not all(each.lines for each in lemmas) or any(each.has(*plain) for each in value.atoms(E, P)):
            return None
        new = shapes.merged(held.scale * value.xreplace({k: x for x, k in held.values.items()}))
        variables, by = shapes.listed(list(held.values)), joined([_by(each, 12) for each in lemmas])
        if shapes.outcomes(leaf):
            return Move(new, ("holding ", *variables, " fixed, ", *by))
        return Move(outcomes.mean_of(new), ("conditioning on ", *variables, ", ", *by))

    def _by_cases(self, e: sp.Expr, symbols: list[sp.Symbol], bench: Bench) -> tuple[sp.Expr, list[Chain]]:
        """Its value, with an indicator for each case of these symbols that it needs, and the lemmas of the cases."""
        try:
            lemma = self.worked(e, bench)
        except Split as split:
            if not split.condition.has(*symbols):
                raise
            if len(bench.given) > _DEEPEST or bench.settles(split.condition) is not None:
                raise Stuck from None
            test = shapes.solved(split.condition, symbols)
            cases = {case: self._by_cases(e, symbols, bench.under(case)) for case in (test, ~test)}
            value = sp.Add(*(Indicator(case) * value for case, (value, _) in cases.items()))
            return value, [each for _, lemmas in cases.values() for each in lemmas]
        return lemma.end, [lemma]

    def _in_a_power(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        """Work out a mean that is raised to a symbolic power."""
        lemma = self.worked(leaf.base, bench) if _is_raised_mean(leaf) else None
        return Move(lemma.end**leaf.exp, _by(lemma, 12)) if lemma and lemma.lines else None

    def _sum_in_a_mean(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        return self._under_binder(leaf, bench) if isinstance(leaf, E) else None

    def _under_binder(self, leaf: sp.Expr, bench: Bench) -> Move | None:
        """Work out what stands in a sum, an integral, a limit or a derivative, or a sum or the like in a mean."""
        if not isinstance(leaf, (*shapes.BINDERS, E, Stieltjes)):
            return None
        if ranged := isinstance(leaf, sp.Sum | sp.Product | sp.Integral):
            leaf = ranges.with_whole_index(leaf)
        body = shapes.outermost(leaf)[0] if ranged else leaf.args[0]
        inner = ranges.within(leaf, bench) if ranged else calculus.near(leaf, bench)
        if isinstance(leaf, Stieltjes):
            inner = bench.under(*outcomes.possible(leaf.args[2], leaf.args[1]))
        kinds: tuple[type, ...] = (*shapes.MEANS, *shapes.BINDERS)
        if isinstance(leaf, E):
            kinds = (
                sp.Sum,
                sp.Integral,
                Var,
                Cov,
                *(ConditionalE, ConditionalP) * (not conditioning.tower(leaf, bench)),
            )
        try:
            lemmas = {
                x: self.worked(x, inner) for x in shapes.leaves(body) if isinstance(x, kinds) or _is_raised_mean(x)
            }
        except Split as split:
            if isinstance(leaf, E) or split.condition.has(*shapes.varied(leaf)):
                return None
            raise
        lemmas = {x: lemma for x, lemma in lemmas.items() if lemma.lines}
        new = shapes.with_leaves(body, {x: lemma.end for x, lemma in lemmas.items()})
        if ranged:
            new = shapes.total(new, *leaf.limits[-1], kind=type(leaf))
        elif shapes.outcomes(new) or not isinstance(leaf, E):
            new = leaf.func(new, *leaf.args[1:])
        return Move(new, joined([_by(each, 12) for each in lemmas.values()])) if lemmas else None


def _forms(leaf: sp.Expr, whole: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """A leaf as it is written, and as SymPy would hold it; each with the formula that it then stands in."""
    return [(form, form if leaf == whole else whole) for form in dict.fromkeys([leaf, shapes.evaluated(leaf)])]


def _is_raised_mean(leaf: sp.Expr) -> bool:
    return bool(leaf.is_Pow and not leaf.exp.is_number and leaf.base.has(P))


def _towards_cited(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Linearity comes before a definition is written out, if it leads to means that cited steps give."""
    move = means.linearity(leaf, bench) or conditioning.linearity(leaf, bench)
    made = shapes.leaves(move.new) if move else []
    return move if any(isinstance(x, type(leaf)) and quoting.whole(x, bench) for x in made) else None


def _by(lemma: Chain, short: int) -> Reason:
    """A reference to the lemma; or, if it is one line with a value of at most this size, that line's own reason."""
    if len(lemma.lines) == 1 and shapes.size(lemma.end) <= short:
        return lemma.lines[0].reason
    return ("by ", *cite(lemma))


def _tidy(path: Path, bench: Bench) -> None:
    """Simplify a lemma's value, for as many lines as that is worth."""
    found = None
    with suppress(Split):
        found = bench.value(path.end)
    if (short := algebra.shorter(path.end, bench, *(found or ())[:1])) is not None:
        way = Path(path.end, algebra.bridge(path.end, short, bench))
        costs = [shapes.size(stop) + 3 * max(i - 1, 0) for i, stop in enumerate(way.stops)]
        path.moves += way.moves[: costs.index(min(costs))]


def _evaluated(leaf: sp.Expr, bench: Bench) -> Move | None:
    """A leaf's closed form in one line, with the moves of its proof for a reason."""
    if not isinstance(leaf, (*shapes.BINDERS, E, P)) or transforms.as_laplace(leaf) is not None:
        return None
    for cited in (False, True)[: 1 + bool(bench.facts and isinstance(leaf, sp.Sum | sp.Integral))]:
        found = bench.value(leaf, cited=cited)
        if found is None or any(_no_simpler(each, leaf) for each in shapes.leaves(found[0])):
            continue
        if len(found[0].atoms(*shapes.KINKS)) > 2:
            continue
        reason = certificate.described(found[1], bench)
        by = [known.by for known in bench.known if cited and known.claim.lhs.has(sp.Sum, sp.Integral)]
        if reason or by:
            return Move(
                found[0], shapes.listed([*[reason] * bool(reason), *by], ", then " if len(by) == 1 else " and ")
            )
    return None


def _no_simpler(part: sp.Expr, leaf: sp.Expr) -> bool:
    """Whether a part of a closed form is no step forward from the leaf itself."""
    if isinstance(leaf, E | P) and isinstance(part, E | P):
        return len(part.atoms(RandomVariable)) > 1 or shapes.size(part) >= shapes.size(leaf)
    if type(part) is not type(leaf):
        return False
    return isinstance(leaf, sp.Sum) and len(part.limits) >= len(leaf.limits) or shapes.size(part) >= shapes.size(leaf)
