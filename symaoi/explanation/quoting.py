"""Moves that put in a cited equation, a hypothesis or a definition."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symaoi.explanation import outcomes, shapes
from symaoi.explanation.bench import Bench, Known, Move, by_definition, written_out
from symaoi.explanation.paths import joined
from symaoi.terms import Claim, E, Optimum, RandomVariable, Transform, laplace, pgf


def _unify(pattern: sp.Basic, e: sp.Basic, general: tuple[sp.Symbol, ...], values: dict) -> bool:
    if pattern in general:
        return isinstance(e, sp.Expr) and values.setdefault(pattern, e) == e
    if not pattern.args or not pattern.has(*general):
        return bool(pattern == e)
    alike = pattern.func == e.func and len(pattern.args) == len(e.args)
    return alike and all(_unify(a, b, general, values) for a, b in zip(pattern.args, e.args))


def as_derivative(e: sp.Expr) -> sp.Expr:
    """d/dz L(z) at a point as L'(point), so that the two ways to write it match."""
    inner, point = (e.expr, e.point[0]) if isinstance(e, sp.Subs) and len(e.point) == 1 else (e, None)
    transform = inner.expr if isinstance(inner, sp.Derivative) else None
    if isinstance(transform, Transform) and {*inner.variables} == {transform.args[1]}:
        variable, z, order = transform.args
        return transform.func(variable, z if point is None else point, order + inner.derivative_count)
    return e


def instance(known: Known, side: sp.Expr, e: sp.Expr, bench: Bench) -> dict[sp.Symbol, sp.Expr] | None:
    """The values of the general symbols that make one side of a known equation this expression."""
    values: dict[sp.Symbol, sp.Expr] = {}
    if _unify(as_derivative(side), as_derivative(e), known.general, values):
        return {x: value for x, value in values.items() if x != value}
    return {} if type(side) is type(e) and side.args and bench.same(side, e) else None


def put_in(known: Known, values: dict[sp.Symbol, sp.Expr]) -> tuple[Any, ...]:
    """The words that cite a step with these values for its general symbols."""
    at = [
        (value, " for ", x) if value.has(x) else Claim(sp.Symbol(x.name), "==", value)
        for x, value in values.items()
        if not _is_namesake(x, value)
    ]
    return (*known.by, " with ", *shapes.listed(at)) if at else known.by


def _is_namesake(x: sp.Symbol, value: sp.Expr) -> bool:
    return bool(value.is_Symbol and value.name == x.name)


def _uses(e: sp.Expr, bench: Bench, *, turned: bool) -> Iterator[Move]:
    kinds = type(e), type(as_derivative(e))  # Only a side of one of these can match, or a general symbol.
    for known in bench.known:
        old, new = (known.claim.rhs, known.claim.lhs) if turned else (known.claim.lhs, known.claim.rhs)
        if (
            known.claim.relation == "=="
            and (type(old) in kinds or type(as_derivative(old)) in kinds or old in known.general)
            and shapes.leaves(old) == [old]
            and old not in shapes.leaves(new)
            and (values := instance(known, old, e, bench)) is not None
        ):
            bound = values.keys() & shapes.varied(new)
            yield Move(new.subs(values, simultaneous=True) if bound else new.xreplace(values), put_in(known, values))


def whole(leaf: sp.Expr, bench: Bench) -> Move | None:
    """The leaf is the left side of an equation. Of several, it is the first whose conditions hold."""
    moves = [move for move in _uses(leaf, bench, turned=False) if leaf not in shapes.leaves(move.new)]
    proved = (move for move in moves if len(moves) > 1 and bench.proof(Claim(leaf, "==", move.new)))
    return next(proved, moves[0] if moves else None)


def turned(leaf: sp.Expr, bench: Bench) -> Move | None:
    """The leaf is the right side of an equation whose left side is one leaf too."""
    return next((move for move in _uses(leaf, bench, turned=True) if shapes.leaves(move.new) == [move.new]), None)


def fixed(leaf: sp.Expr, bench: Bench) -> Move | None:
    """A hypothesis gives the value of a symbol, which is put in wherever it stands."""
    for known in (each for each in bench.known if each.is_hypothesis and each.claim.relation == "=="):
        x, value = known.claim.lhs, known.claim.rhs
        if x.is_Symbol and not shapes.outcomes(x) and x in leaf.free_symbols - {*shapes.varied(leaf)}:
            return None if value.has(x) else Move(replaced(leaf, x, value), known.by)
    return None


def inside(leaf: sp.Expr, bench: Bench) -> Move | None:
    """Parts of the leaf are the left sides of equations."""
    found: dict[sp.Expr, Move] = {}
    for part in list(shapes.parts(leaf))[1:]:
        wanted = part.args or isinstance(part, RandomVariable) or bench.is_unknown(part)
        if wanted and not any(each.has(part) for each in found) and (move := whole(part, bench)):
            if isinstance(leaf, pgf) and part == leaf.args[0] and not move.new.is_Symbol:
                return Move(E(leaf.args[1] ** part), ("by the definition of the PGF",)) if not leaf.args[2] else None
            if not any(earlier.new.has(part) or part.has(x) for x, earlier in found.items()):
                found[part] = move
    for part, move in found.items():
        leaf = replaced(leaf, part, move.new)
    return Move(_unsubscripted(leaf, bench), joined([move.reason for move in found.values()])) if found else None


def _unsubscripted(new: sp.Expr, bench: Bench) -> sp.Expr:
    """The Laplace transform of a formula as a mean, unless an equation gives it. A reader knows only S*(s)."""
    compound = isinstance(new, laplace) and not new.args[0].is_Symbol and not whole(new, bench)
    return E(outcomes.transformed(new)) if compound else new


def replaced(e: sp.Basic, old: sp.Expr, new: sp.Expr) -> Any:
    """As `xreplace`, but a Piecewise stays where it is put."""
    if e == old:
        return new
    return shapes.rebuilt(e, [replaced(arg, old, new) for arg in e.args]) if e.has(old) else e


def of_the_pgf(leaf: sp.Expr, bench: Bench) -> Move | None:
    """A mean, or a derivative of a PGF, in terms of the PGF itself where an equation gives that."""
    x = leaf.args[0] if isinstance(leaf, pgf | E) else None
    for known in (each for each in bench.known if each.claim.relation == "==" and each.general):
        for side in (known.claim.lhs, known.claim.rhs):
            if isinstance(side, pgf) and side.args == (x, known.general[0], 0):
                z = side.args[1]
                if isinstance(leaf, E):
                    return Move(sp.Limit(sp.Derivative(side, z), z, 1, "-"), ("by Abel's theorem",))
                if leaf.args[2] and side is known.claim.lhs and not leaf.args[1].has(z):
                    slope = sp.Subs(sp.Derivative(known.claim.rhs, (z, leaf.args[2])), z, leaf.args[1])
                    return Move(slope, known.by)
    return None


def defined(leaf: sp.Expr, bench: Bench, *, functions: bool = True) -> Move | None:
    """A name for more than a rational formula, such as a random variable, a function or a sum, is written out."""
    for name, value in bench.definitions(leaf):
        if isinstance(value, sp.Lambda) and not functions:
            continue
        plain = not isinstance(value, sp.Lambda) and not value.has(*shapes.BINDERS, *shapes.CHOICES, Optimum)
        moves = (
            any(bench.scope.value(x) in bench.scope.value(name).free for x in shapes.varied(leaf)) if plain else True
        )
        if moves or isinstance(name, RandomVariable) or _hides_work(value, bench):
            return Move(_unsubscripted(written_out(leaf, name, value), bench), by_definition(name, value))
    return None


def _hides_work(value: sp.Expr, bench: Bench) -> bool:
    """Whether some leaf of the value is known, or has a law to sum over."""
    leaves = shapes.leaves(value)
    laws = any(x.parameters for leaf in leaves for x in leaf.atoms(RandomVariable))
    further = any(
        _hides_work(inner, bench) for _, inner in bench.definitions(value) if not isinstance(inner, sp.Lambda)
    )
    return laws or further or any(whole(leaf, bench) for leaf in leaves)
