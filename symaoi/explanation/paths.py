"""Building chains: the moves made from one side, the kernel's check of each line, and references to lemmas."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import sympy as sp

from symaoi.explanation import shapes
from symaoi.explanation.bench import Bench, Known, Move
from symaoi.explanation.chains import Chain, Line, Reason, Reference
from symaoi.terms import Claim

Prover = Callable[[Claim, Bench], Chain]  # Finds the chain for a lemma, or raises `Stuck`.


class Stuck(Exception):
    """No chain was found."""


def turned(relation: str) -> str:
    """The relation read from right to left."""
    return relation.translate(str.maketrans("<>", "><"))


@dataclass
class Path:
    """One side of a claim, and the moves made from it so far."""

    start: sp.Expr
    moves: list[Move] = field(default_factory=list)

    @property
    def stops(self) -> list[sp.Expr]:
        return [self.start, *(move.new for move in self.moves)]

    @property
    def end(self) -> sp.Expr:
        return self.stops[-1]

    def take(self, move: Move, bench: Bench) -> bool:
        """Make the move, if it leads somewhere new and the kernel proves it."""
        claim = Claim(self.end, move.relation, move.new)
        effort = 2 if move.relation == "==" or self.end.has(sp.harmonic) else 1
        if move.new in self.stops or not bench.proves(claim, move.reason, effort):
            return False
        self.moves.append(move)
        return True

    def reversed(self) -> "Path":
        """The same way, from its end to its start."""
        pairs = zip(self.moves[::-1], self.stops[-2::-1])
        return Path(self.end, [Move(old, m.back or m.reason, m.reason, turned(m.relation)) for m, old in pairs])

    def cites(self, known: Known) -> bool:
        """Whether some move has used this step or hypothesis."""
        return any(known.by[-1] is part for move in self.moves for part in move.reason)

    def chain(self, bench: Bench, end: sp.Expr | None = None) -> Chain:
        """The moves as a chain, less those that print as the line before. `end` is how to write the last line.

        Raises `Stuck` unless the kernel proves every line.
        """
        lines: list[Line] = []
        for move in self.moves:
            if (
                lines
                and move.reason[:1] == ("since ",)
                and lines[-1] == Line(move.relation, lines[-1].rhs, move.reason)
            ):
                lines.pop()
            if move.relation != "==" or not shapes.look_alike(lines[-1].rhs if lines else self.start, move.new):
                lines.append(Line(move.relation, move.new, move.reason))
        if end is not None:
            last = lines.pop() if lines else Line("==", end, ("as both sides are the same",))
            lines.append(Line(last.relation, end, last.reason))
        given = bench.given
        if end is None:
            given = tuple(each for each in given if any(each.free_symbols & stop.free_symbols for stop in self.stops))
        return checked(Chain(self.start, tuple(lines), given), bench)


Sides = list[tuple[Path, list[sp.Expr]]]  # Each side of a claim, with those of its leaves that are still in the way.


def left_to_show(relation: str, left: Path, right: Path) -> str:
    """The relation that the two ends must have. A strict inequality needs only one strict line."""
    return relation[0] + "=" if any(len(move.relation) == 1 for move in (*left.moves, *right.moves)) else relation


def checked(chain: Chain, bench: Bench) -> Chain:
    """The chain, if the kernel proves each of its lines; else raises `Stuck`."""
    for claim, line in zip(chain.claims(), chain.lines, strict=True):
        if not bench.proves(claim, line.reason, 2):
            raise Stuck
    return chain


def cite(*lemmas: Chain) -> Reason:
    """References to lemmas, to stand in a reason."""
    return shapes.listed([Reference("the above", each) for each in lemmas])


def _told_apart(part: object) -> object:
    """Lemmas are all "the above", and two steps may share an equation's number."""
    return (part.name, part.source) if isinstance(part, Reference) else part


def _citations(reason: Reason) -> list[Reason]:
    """A reason that only lists steps, as one for each."""
    steps = [part for part in reason[1:] if part not in (", ", " and ")]
    listing = len(steps) > 1 and all(isinstance(part, Reference) for part in steps)
    return [(reason[0], each) for each in steps] if listing else [reason]


def joined(reasons: Sequence[Reason]) -> Reason:
    """Reasons as one: none is repeated, and a first word that some share is said once."""
    groups: dict[object, list[Reason]] = {}
    single = [one for each in reasons for one in _citations(each)]
    for reason in {tuple(map(_told_apart, each)): each for each in single}.values():
        groups.setdefault(reason[0], []).append(reason[1:])
    return shapes.listed([(word, *shapes.listed(rests)) for word, rests in groups.items()])
