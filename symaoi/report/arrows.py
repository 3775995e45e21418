"""Arrows between shapes, on a figure whose coordinates are inches. Points are complex numbers.

Matplotlib's own arrows look for the edges of their shapes anew at each drawing, which takes longer than all the rest.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

POINT = 1 / 72
Shape = Callable[[complex], bool]  # Whether it covers a point, as seen from its centre.


def disc(radius: float) -> Shape:
    return lambda z: abs(z) < radius


def box(width: float, height: float) -> Shape:
    return lambda z: abs(z.real) < width / 2 and abs(z.imag) < height / 2


class Arrow(NamedTuple):
    """A parabola from the centre of one shape to that of another. A positive `bend` is to the left."""

    start: complex
    end: complex
    leaves: Shape = disc(0)
    enters: Shape = disc(0)
    bend: float = 0.0
    headed: bool = True

    def at(self, t: float) -> complex:
        return self._control(t, t)

    def _control(self, s: float, t: float) -> complex:
        """The Bézier control point of the piece from s to t."""
        return self.start + (self.end - self.start) * ((s + t) / 2 + 1j * self.bend * (s + t - 2 * s * t))

    def visible(self) -> tuple[complex, complex, complex]:
        """The piece between the two shapes, as its start, control point and end.

        >>> [round(z.real, 3) for z in Arrow(0, 4, disc(1), box(1, 1)).visible()]
        [1.0, 2.25, 3.5]
        """
        s = _edge(lambda t: self.leaves(self.at(t) - self.start))
        t = 1 - _edge(lambda t: self.enters(self.at(1 - t) - self.end))
        return self.at(s), self._control(s, t), self.at(t)


def _edge(is_inside: Callable[[float], bool]) -> float:
    inside, outside = 0.0, 1.0
    for _ in range(20):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if is_inside(middle) else (inside, middle)
    return inside


def draw(plot: Any, arrows: Sequence[Arrow], *, head: float, color: str, linewidth: float, zorder: int) -> None:
    """`head` is the length of an arrow's head, in points."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    shafts: list[complex] = []
    heads: list[complex] = []
    for arrow in arrows:
        start, control, tip = arrow.visible()
        if arrow.headed and (along := tip - control):
            along *= POINT / abs(along)
            tip -= along * linewidth  # The outline of a sharp corner reaches that much further.
            heads += [tip, tip - along * head * (1 + 0.5j), tip - along * head * (1 - 0.5j), tip]
        shafts += [start, control, tip]
    for points, codes, fill in (
        (shafts, [Path.MOVETO, Path.CURVE3, Path.CURVE3], False),
        (heads, [Path.MOVETO, Path.LINETO, Path.LINETO, Path.CLOSEPOLY], True),
    ):
        if points:
            path = Path([(z.real, z.imag) for z in points], codes * (len(points) // len(codes)))
            plot.add_artist(PathPatch(path, fill=fill, color=color, linewidth=linewidth, zorder=zorder))
