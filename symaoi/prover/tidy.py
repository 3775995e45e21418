"""Choosing a short way to write a normal form. The kernel checks the choice like any other claim."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from symaoi.kernel.context import Context
from symaoi.kernel.ratio import Ratio, from_monomial, product
from symaoi.kernel.term import Term, add, le, make, mul, term
from symaoi.prover.tactics import attempt, coefficients

_LARGE = 60  # With more terms than this, only factor.


def tidy(c: Context, value: Ratio, definitions: Sequence[tuple[Term, Ratio]] = ()) -> Term:
    """`definitions` pairs a symbol with its value; one is used where it makes the result shorter."""
    writer = _Writer(c)
    versions = [value]
    for symbol, meaning in definitions[:3]:
        for version in list(versions):
            versions += _in_terms_of(version, symbol, meaning)
    return min((writer.best(version, 2) for version in versions[:12]), key=size)


def _in_terms_of(value: Ratio, symbol: Term, meaning: Ratio) -> Iterator[Ratio]:
    for atom in meaning.atoms:
        line = coefficients((meaning - Ratio.of(symbol)).numerator, atom)
        if line and len(line) == 2 and atom in value.atoms:
            yield value.replace({atom: -line[0] / line[1]})


def size(node: Term) -> float:
    if node.op == "num":
        return 0.2 if node.data == -1 else 0.6 if node.data.denominator == 1 else 1.1
    if node.op == "pow" and node.args[1].op == "num":
        return size(node.args[0]) + 0.4
    if node.op in ("add", "mul"):
        return sum(map(size, node.args)) + (0.5 * len(node.args) if node.op == "add" else 0)
    return 1 if node.op in ("sym", "rv") else 2.5


class _Writer:
    def __init__(self, c: Context) -> None:
        self.c = c
        self._best: dict[tuple[Term, int], Term] = {}

    def best(self, value: Ratio, depth: int) -> Term:
        if (value.term, depth) not in self._best:
            options = [self.factored(value, depth)]
            if depth and 1 < len(value.num) <= _LARGE:
                options += [
                    add(self.best(part, depth - 1) for part in parts if part) for parts in self.sums(value)
                ]
            self._best[value.term, depth] = min(options, key=size)
        return self._best[value.term, depth]

    def sums(self, value: Ratio) -> Iterator[list[Ratio]]:
        """Ways to write the value as a sum: by the powers of some atoms, or by a factor of the denominator."""
        special = [atom for atom in value.atoms if atom.op != "sym"]
        groups = [{atom} for atom in value.atoms] + [set(special)] * (len(special) > 1)
        for atoms in groups:
            parts = value.numerator.collect(atoms)
            if len(parts) > 1:
                yield [from_monomial(key) * part / value.denominator for key, part in parts.items()]
        for factor, n in value.denominator.factors()[1]:
            for atom in factor.atoms if len(factor.num) > 1 else ():
                line = coefficients(factor, atom)
                if line and len(line) == 2:
                    rest = attempt((value * factor**n).replace, {atom: -line[0] / line[1]})
                    if rest and (value.denominator / rest.denominator).is_polynomial:  # No new denominator.
                        yield [rest / factor**n, value - rest / factor**n]

    def factored(self, value: Ratio, depth: int) -> Term:
        scale, factors = value.factors()
        parts, exponentials = [], {}  # type: ignore[var-annotated]
        for factor, n in factors:
            atom = factor.term
            if atom.op in ("pow", "exp"):
                exponentials.setdefault(atom.args[-1] if atom.op == "pow" else None, []).append((atom, n))
                continue
            if self.looks_negative(factor):
                factor, scale = -factor, -scale if n % 2 else scale
            written = self.polynomial(factor, depth)
            parts.append(written if n == 1 else written**n)
        for exponent, group in exponentials.items():
            parts += self.powers(exponent, group)
        return mul([term(scale), *parts])

    def powers(self, exponent: Term | None, group: list[tuple[Term, int]]) -> list[Term]:
        """Exponentials as one, and numbers with one exponent as one."""
        if exponent is None:
            return [make("exp", self.best(self.c.normal(add(atom.args[0] * n for atom, n in group)), 0))]
        numbers = [atom.args[0].data ** n for atom, n in group if atom.args[0].op == "num"]
        base = product(map(Ratio.of, map(Fraction, numbers)))
        others = [
            (self.best(self.c.normal(a.args[0]), 0) ** exponent, n) for a, n in group if a.args[0].op != "num"
        ]
        return [base.term**exponent] * bool(numbers) + [each if n == 1 else each**n for each, n in others]

    def looks_negative(self, factor: Ratio) -> bool:
        if len(factor.num) == 1:
            return False
        signs = [k for k, _ in factor.monomials()]
        if len(signs) <= 6 and min(signs) < 0 < max(signs):
            for negative in (True, False):
                if attempt(self.c.holds, le(factor.term, 0) if negative else le(0, factor.term)):
                    return negative
        constant = next((k for k, key in factor.monomials() if not key), 0)
        integers = all(atom.op == "sym" and atom.data.is_integer for atom in factor.atoms)
        balance = sum(1 if k > 0 else -1 for k in signs)
        return balance < 0 or (balance == 0 and constant < 0 and not integers)

    def polynomial(self, value: Ratio, depth: int) -> Term:
        if len(value.num) == 1:
            return value.term
        flat = add(self.factored(from_monomial(key) * k, 0) for k, key in value.monomials())
        if not depth or not 2 < len(value.num) <= _LARGE:
            return flat
        nested = [add(self.factored(part, depth - 1) for part in parts) for parts in self.sums(value)]
        return min([flat, *nested], key=size)
