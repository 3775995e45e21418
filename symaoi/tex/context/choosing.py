"""Which earlier equations to try a link from, the fewest first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import sympy as sp

from symaoi.terms import Claim
from symaoi.tex.context import shapes
from symaoi.tex.context.known import Equation
from symaoi.tex.context.memory import Memory

_MOST = 14  # Equations in one try.
_NEAR = 2  # A relation that is not cited is tried for so many displays, or if it has no name that the link lacks.


class Choice:
    """The equations for one claim. Those that are `preferred`, as cited ones are, win over newer ones."""

    def __init__(self, memory: Memory, claim: Claim, preferred: Sequence[Equation] = ()) -> None:
        self.memory, self.claim = memory, claim
        self.whole = sp.Tuple(claim.lhs, claim.rhs)
        self.cited = [each for each in preferred if not each.gives]
        self.preferred: Mapping[str, Equation] = {each.gives: each for each in preferred if each.gives}
        self.varied = shapes.bound_names(self.whole, shapes.CALCULUS)

    def tries(self) -> Iterator[tuple[Equation, ...]]:
        """None; those for what only one side has; all that bear on it; and those with other relations.

        Where a variable runs, whatever may move with it must be there from the start.
        """
        left, right = ({shapes.label(x): x for x in shapes.quantities(side)} for side in self.whole)
        closure = self.closure(shapes.quantities(self.whole))
        running = shapes.bound_names(self.whole)
        moving = self.varied or any(running & each.names - each.general for each in closure)
        if not moving:
            yield ()
            for side in (left, right, left | right):
                yield self._nearest(x for name, x in sorted(side.items()) if name not in left.keys() & right.keys())
        relations = self._relations(closure)
        if not any(self.varied & each.names for each in relations):
            yield closure
        for some in ([*relations[:1]], relations) if relations else ():
            wanted = shapes.quantities(self.whole).union(*(each.quantities for each in some))
            yield (*self.closure(wanted), *some)

    def _giving(self, quantity: sp.Basic) -> list[Equation]:
        """Its own equation or that of its family, whichever is newer; both if the family's leaves this one open."""
        own, general = (
            self.preferred.get(each) or self.memory.meaning(each)
            for each in (shapes.label(quantity), shapes.family(quantity))
        )
        elsewhere = own and own.gives not in self.preferred and self.memory.is_from_elsewhere(own)
        if own and elsewhere and own.rhs.has(sp.Limit):
            return []  # A rate that was defined as a limit is a plain parameter by now.
        if own and general:
            left_open = general.conditions or own.gives in map(shapes.label, shapes.quantities(general.rhs))
            newer = max(own, general, key=lambda each: (each.gives in self.preferred, each.place))
            since = [each for each in self.memory.meanings(general.gives) if each.place > own.place and not each.proved]
            return [own, general] if left_open and len(since) < 2 else [newer]
        if not own and isinstance(quantity, shapes.MEANS):
            alike = self.memory.means(shapes.random_names(quantity))
            return [each for each in alike if each.general and type(each.lhs) is type(quantity)][:2]
        return [each for each in (own, general) if each and each.gives not in self.varied]

    def _nearest(self, wanted: Iterable[sp.Basic]) -> tuple[Equation, ...]:
        found = self._fitting(each for quantity in wanted for each in self._giving(quantity))
        for each in (each for each in list(found) if each.general):
            behind = self.closure(x for x in each.quantities if x.is_Symbol)
            found += behind if any(other.names & each.general for other in behind if other.is_definition) else ()
        return tuple(dict.fromkeys(found))

    def closure(self, wanted: Iterable[sp.Basic]) -> tuple[Equation, ...]:
        """The equations for these quantities, and for those in them."""
        found: list[Equation] = []
        seen: set[str] = set()
        waiting = sorted(wanted, key=shapes.label)
        while waiting and len(found) < _MOST:
            seen.update(map(shapes.label, waiting))
            new = [each for quantity in waiting for each in self._giving(quantity)]
            for mean in (each for each in waiting if isinstance(each, shapes.MEANS) and not self._giving(each)):
                random = shapes.random_names(mean)
                new += [self.preferred.get(each.gives, each) for each in self.memory.means(random)[:6]]
                new += [each for name in sorted(random) for each in self._giving(sp.Symbol(name))]
            new = [each for each in self._fitting([*found, *new]) if each not in found]
            found += new
            inside = {x for each in new for x in each.quantities if shapes.label(x) not in seen}
            inside |= {x for each in new if each.is_definition for x in self._parts_of_random(each, found)}
            waiting = sorted((x for x in inside if shapes.label(x) not in seen), key=shapes.label)
        return tuple(found[:_MOST])

    def _parts_of_random(self, definition: Equation, found: Sequence[Equation]) -> Iterator[sp.Basic]:
        """If Y = X + S and the mean of Y is wanted, so are those of X and S."""
        if definition.gives in shapes.random_names(self.whole, *(each.rhs for each in found)):
            yield from (each.lhs for each in self.memory.means(shapes.names(definition.rhs)))

    def _fitting(self, equations: Iterable[Equation]) -> list[Equation]:
        """Without those that have a name as a constant which the others have as random, or the other way round."""
        random = shapes.random_names(self.whole)
        constant = shapes.names(self.whole) - random
        pathwise = any(x.is_Symbol and x.name in random for x in shapes.quantities(self.whole))
        kept = []
        for each in dict.fromkeys(equations):
            own = shapes.random_names(each.lhs, each.rhs)
            if pathwise or (each.is_definition and each.gives in random):
                kept += [each] * (pathwise or not each.rhs.is_number or each.lasts == "paper")
            elif own.isdisjoint(constant) and random.isdisjoint(each.names - own - each.general):
                kept.append(each)
                random, constant = random | own, constant | (each.names - own - each.general - {each.gives})
        return kept

    def _relations(self, closure: Sequence[Equation]) -> list[Equation]:
        """Equations that give no single quantity, and share the link's."""
        held = {*shapes.quantities(self.whole), *(x for each in closure for x in each.quantities)}
        labels = {shapes.family(x) or shapes.label(x) for x in held}

        def bears(relation: Equation) -> bool:
            own = {shapes.family(x) or shapes.label(x) for x in relation.quantities}
            near = self.memory.now.display - relation.place.display <= _NEAR
            redefined = any(
                (newest := self.memory.meaning(name)) and newest.place > relation.place and not newest.proved
                for name in own
            )
            shared = own <= labels or (near and own & labels) or self.varied & relation.names
            return bool(shared) and not redefined and self.memory.holds(relation)

        found = [*self.cited, *filter(bears, reversed(self.memory.relations))]
        return [each for each in self._fitting([*closure, *found]) if each not in closure][:3]
