"""Small moves that every part of the search shares."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from typing import Generic, TypeVar

from symaoi.kernel import divergence
from symaoi.kernel import proof as rules
from symaoi.kernel.context import Context
from symaoi.kernel.operators import BINDERS
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio, product
from symaoi.kernel.refusals import Need, Refused
from symaoi.kernel.term import Term, eq, is_integer, ne, negation, subterms

T = TypeVar("T")


class Diverges(Refused):
    """`proof` is the kernel's proof that a term has no value. The message names the `part` that is the cause."""

    def __init__(self, proof: Proof, part: Term | None = None) -> None:
        self.proof, self.part = proof, part or proof.source
        super().__init__("{} diverges", self.part)

    def of_a_part_only(self) -> Refused:
        """What is left to say where no rule carries the divergence to the whole."""
        return Refused("{} has no value, and the whole was reduced to it", self.part)


class carried(Generic[T]):
    """Around the work on a part: if that diverges, a rule of `kernel.divergence` says so of the whole, or refuses.

    It is entered for nearly every part, and a class is quicker to enter than a generator.
    """

    def __init__(self, rule: Callable[[Context, T, Proof], Proof], c: Context, whole: T) -> None:
        self._rule, self._c, self._whole = rule, c, whole

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Diverges):
            proof = attempt(self._rule, self._c, self._whole, error.proof)
            raise (Diverges(proof, error.part) if proof else error.of_a_part_only()) from None


def after(c: Context, reduction: Proof) -> AbstractContextManager[None]:
    """Around the work on what `reduction` ends at."""
    return carried(divergence.of_source, c, reduction)


def attempt(action: Callable[..., T], *args: object) -> T | None:
    """The action's result, or None if the kernel refuses it for any reason."""
    try:
        return action(*args)
    except Refused:
        return None


def first(*moves: Callable[[], Proof | None]) -> Proof | None:
    """The first move that applies. An open side condition or a divergence is passed on, not skipped."""
    for move in moves:
        try:
            if found := move():
                return found
        except (Need, Diverges):
            raise
        except Refused:
            continue
    return None


def joined(c: Context, *proofs: Proof) -> Proof:
    """Reductions one after another."""
    result = proofs[0]
    for proof in proofs[1:]:
        if proof.source is not proof.target:
            result = proof if result.source is result.target else rules.then(c, result, proof)
    return result


def within(c: Context, node: Term, proofs: Mapping[Term, Proof]) -> Proof:
    """Reduce those parts of `node` that have a proof."""
    if node in proofs:
        return proofs[node]
    if node.op not in ("add", "mul", "pow"):
        return rules.same(c, node)
    return rules.inside(c, node, {i: within(c, arg, proofs) for i, arg in enumerate(node.args)})


def coefficients(value: Ratio, x: Term) -> list[Ratio] | None:
    """`value` as a polynomial in x, lowest power first; None if it is not one."""
    if (
        any(
            x in subterms(atom, frozenset(["quantity"]))
            for atom in value.atoms
            if atom is not x and x.free <= atom.free
        )
        or x in value.denominator.atoms
    ):
        return None
    powers = {key[0][1] if key else 0: part for key, part in value.collect({x}).items()}
    return [powers.get(n, Ratio.of(0)) for n in range(max(powers, default=0) + 1)]


def separated(value: Ratio, belongs: Callable[[Term], bool]) -> tuple[Ratio, Ratio]:
    """`value` as a product: the factors with no atom that `belongs`, and the others."""
    others = product(f**n for f, n in value.factors()[1] if any(map(belongs, f.atoms)))
    return value / others, others


def solved(
    c: Context, value: Ratio, kinds: tuple[str, ...] = ("quantity", "sym", "rv", "call", "given", "laplace", "pgf", "E")
) -> Term | None:
    """`value = 0` as `atom = …`, which the context will use as a rewrite; None if no atom is linear."""
    options: list[tuple[tuple[bool, int, bool], Term]] = []
    above = value.numerator
    for atom in sorted((a for a in above.atoms if a.op in kinds), key=lambda a: (is_integer(a), kinds.index(a.op))):
        if options and min(options, key=lambda option: option[0])[0] <= (
            is_integer(atom),
            kinds.index(atom.op),
            len(above.num) > 8,
        ):
            break  # No later atom is a better choice, or worth the search.
        line = coefficients(above, atom)
        if line and len(line) == 2 and c.holds(ne(line[1].term, 0)):
            root = (-line[0] / line[1]).term
            if is_integer(root) or not is_integer(atom) or not root.free:
                rank = (is_integer(atom), kinds.index(atom.op), line[1].constant is None)
                options.append((rank, eq(atom, root)))
    return min(options, key=lambda option: option[0])[1] if options else None


def open_condition(c: Context, need: Need) -> Term:
    """The condition to split on. An equation is solved where it can be, so that its case rewrites."""
    condition = need.condition
    if c.holds(condition) or c.holds(negation(condition)):
        if need.pole:
            raise Refused("it divides by {}, which is 0", condition.left)
        raise Refused("no rule settles whether {}", condition)
    if condition.op in ("eq", "ne"):
        for factor, _ in c.normal(condition.left - condition.right).numerator.factors()[1]:
            if not c.holds(ne(factor.term, 0)):
                found = solved(c, factor) or eq(factor.term, 0)
                return condition if c.holds(found) else found
    return condition


def is_random(need: Need) -> bool:
    return bool(need.condition.random)


def by_cases(c: Context, move: Callable[[Context], Proof], ours: Callable[[Need], bool], depth: int = 0) -> Proof:
    """Make a move, splitting on each open condition that is `ours`."""
    try:
        return move(c)
    except Need as need:
        if not ours(need):  # A denominator in one case alone may never be reached.
            raise (Need(need.condition) if depth else need) from None
        if depth > 40:
            raise Refused("there are too many cases") from None
        try:
            condition = open_condition(c, need)
        except Need as earlier:
            condition = earlier.condition
    yes, no = (by_cases(inner, move, ours, depth + 1) for inner in c.either(condition))
    return rules.cases(c, condition, yes, no)


class Lemmas:
    """A context that grows by proved conditions; `close` takes a proof back to where it began."""

    def __init__(self, c: Context) -> None:
        self.context = c
        self._added: list[tuple[Context, Proof]] = []

    def add(self, lemma: Proof) -> None:
        if lemma.statement not in self.context.hypotheses:
            self._added.append((self.context, lemma))
            self.context = self.context.learn(lemma.statement)

    def close(self, proof: Proof) -> Proof:
        for c, lemma in reversed(self._added):
            proof = rules.cut(c, lemma, proof)
        return proof


def match(pattern: Term, node: Term, variables: tuple[Term, ...], found: dict[Term, Term]) -> bool:
    """Whether values for `variables`, which go into `found`, make the pattern the very same term."""
    if pattern in variables:
        return "bound" not in {each.op for each in node.free} and found.setdefault(pattern, node) is node
    if pattern.free.isdisjoint(variables):
        return pattern is node
    alike = (pattern.op, pattern.data, len(pattern.args)) == (node.op, node.data, len(node.args))
    return alike and all(match(a, b, variables, found) for a, b in zip(pattern.args, node.args))


def outer(node: Term) -> Iterator[Term]:
    """The parts of a term that stand under no binder or expectation."""
    return subterms(node, BINDERS | {"E", "given", "copies", "rv", "quantity"})
