"""Whether two formulas are the same as written: by rational algebra alone, with each sum, mean or function kept.

So `1/2 E[X]` is `E[X]/2`, but a sum is not its closed form. Nothing here shows that a formula has a value.
"""

from collections.abc import Iterable
from functools import lru_cache

from symaoi.kernel import door
from symaoi.kernel.operators import RELATIONS
from symaoi.kernel.ratio import Ratio, product, total
from symaoi.kernel.term import Term, make, negation, ordered


def form(node: Term, spelled: dict[Term, Term]) -> Ratio:
    """The term up to rational algebra. `spelled` gives what some printed formulas stand for."""
    return _form(node, spelled) if spelled else _plain_form(node)


@lru_cache(maxsize=10_000)
def _plain_form(node: Term) -> Ratio:
    return _form(node, {})


def _form(node: Term, spelled: dict[Term, Term]) -> Ratio:
    op = node.op
    if op == "num":
        return Ratio.of(node.number)
    if op == "add":
        return total(form(each, spelled) for each in node.terms)
    if op == "mul":
        return product(form(each, spelled) for each in node.factors)
    if op == "pow" and (power := form(node.exponent, spelled).constant) is not None and power.denominator == 1:
        return form(node.base, spelled) ** int(power)
    if op == "bound":
        return Ratio.of(Term(op, (), node.bound._replace(name="", integer=True)))
    if op in RELATIONS:
        gap = form(node.left, spelled) - form(node.right, spelled)
        return Ratio.of(make(op, gap.term if op in ("le", "lt") else ordered([gap.term, (-gap).term])[0], 0))
    atom = node if op in ("rv", "quantity") else _atom(node, spelled)
    return form(spelled[atom], {}) if atom in spelled else Ratio.of(atom)


def _atom(node: Term, spelled: dict[Term, Term]) -> Term:
    """An operator over the forms of its parts, in one order where their order does not matter."""

    def forms(parts: Iterable[Term]) -> list[Term]:
        return [form(each, spelled).term for each in parts]

    if node.op == "if":
        test, rest = node.test, node.no
        if test.op == "le" and {test.left, test.right} == {node.yes, rest}:
            return make("smaller" if node.yes is test.left else "larger", *ordered(forms([node.yes, rest])))
        if rest.op == "if" and rest.no is door.UNDEFINED and len(set(forms([negation(test), rest.test]))) == 1:
            node = node.with_parts(no=rest.yes)  # The second case is all that the first leaves.
    return node.with_args(ordered(forms(node.args)) if node.op in ("and", "or") else forms(node.args))


def multiplied_out(node: Term) -> Ratio:
    """The term up to rational algebra, with every other part kept just as it is."""
    if node.op in ("add", "mul"):
        return (total if node.op == "add" else product)(map(multiplied_out, node.args))
    if node.op == "pow" and node.exponent.op == "num" and node.exponent.number.denominator == 1:
        return multiplied_out(node.base) ** int(node.exponent.number)
    return Ratio.of(node.number if node.op == "num" else node)
