"""Pictures of graphs: what a step rests on, and the states of a table."""

import itertools
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

from symaoi.derivation import Block, Picture, Result, Step
from symaoi.derivation.chores import Chore
from symaoi.derivation.citing import cited
from symaoi.derivation.exhibits import Foreseen
from symaoi.errors import InputError
from symaoi.report import arrows
from symaoi.report.arrows import POINT, Arrow, Shape
from symaoi.report.drawing import Drawing, blank

T = TypeVar("T", Result, Step)
_EXPECTED = {"premise": "assumed", "definition": "defined", "erratum": "refuted"}
_PAD = 0.3  # The room around a label, in em.
_ROUND = f"round,pad={_PAD}"


class _Node(NamedTuple):
    label: str
    status: str
    uses: tuple[int, ...]  # Their places in the graph, which begins with the step in question.


@dataclass(frozen=True)
class RestsOn(Foreseen):
    """A picture of the steps and premises that a step rests on."""

    def chores(self, step: Step) -> list[Chore]:
        """The picture as it will be if every step turns out as declared."""
        try:
            return [_drawing(_graph(step, _as_declared))]
        except InputError:  # The check reports it.
            return []

    def blocks(self, result: Result) -> list[Block]:
        caption = f"What {result.id} rests on. Arrows lead from a step to those that use it; premises are shaded."
        return [Picture(f"{result.id}-rests-on", caption, _drawing(_graph(result, _as_checked)))]


def _as_checked(result: Result) -> tuple[str, str, Sequence[Result]]:
    return _numbered(result.step) + result.id, result.status, result.uses


def _as_declared(step: Step) -> tuple[str, str, Sequence[Step]]:
    return _numbered(step) + step.id, _EXPECTED.get(step.kind, "proved"), [each.step for each in cited(step)]


def _numbered(step: Step) -> str:
    return f"({step.equation}) " if step.equation else ""


def _graph(top: T, read: Callable[[T], tuple[str, str, Sequence[T]]]) -> tuple[_Node, ...]:
    """Definitions are left out, and so is what a premise merely cites."""
    read = cache(read)  # A step is read for each step that uses it, and once for itself.
    found, places, nodes = [top], {top: 0}, []
    for each in found:
        label, status, uses = read(each)
        shown = [] if status == "assumed" else [used for used in dict.fromkeys(uses) if read(used)[1] != "defined"]
        for used in (used for used in shown if used not in places):
            places[used] = len(found)
            found.append(used)
        nodes.append(_Node(label, status, tuple(places[used] for used in shown)))
    return tuple(nodes)


@lru_cache(maxsize=200)
def _drawing(graph: tuple[_Node, ...]) -> Drawing:
    return Drawing(_dependencies, graph)


def _layers(graph: Sequence[_Node]) -> tuple[list[list[Any]], list[tuple[Any, Any]]]:
    """Each step one layer below the deepest that uses it; a long arrow gets a bend in each layer that it crosses."""
    depth, waiting = {0: 0}, [0]
    while waiting:
        user = waiting.pop(0)
        for each in graph[user].uses:
            if depth.get(each, 0) <= depth[user]:
                depth[each] = depth[user] + 1
                waiting.append(each)
    layers: list[list[Any]] = [
        [each for each in depth if depth[each] == level] for level in range(max(depth.values()) + 1)
    ]
    edges: dict[tuple[Any, Any], None] = {}
    for user in depth:
        for each in graph[user].uses:
            path: list[Any] = [user, *((each, level) for level in range(depth[user] + 1, depth[each])), each]
            for bend in path[1:-1]:
                layers[bend[1]] += [bend] * (bend not in layers[bend[1]])
            edges |= dict.fromkeys(zip(path[1:], path))
    for above, layer in zip(layers, layers[1:]):
        places = {node: [above.index(b) for a, b in edges if a == node and b in above] for node in layer}
        layer.sort(key=lambda node: sum(places[node]) / len(places[node]))  # noqa: B023
    return layers, list(edges)


def _canvas(width: float, height: float) -> tuple[Any, Any]:
    """A figure whose coordinates are inches."""
    figure = blank(width, height, layout="none")
    plot = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    plot.axis("off")
    return figure, plot


def _font(labels: Iterable[str], size: float) -> dict[str, Any]:
    """TeX's sans serif, if it has these characters. It has so few others that a PDF embeds it many times faster."""
    plain = all(re.fullmatch(r"[A-Za-z0-9 ()\[\],.:;+=/*-]*", each) for each in labels)
    return {"family": "cmss10", "size": size * 1.15} if plain else {"size": size}


def _wrapped(label: str, width: int) -> str:
    """In lines of at most `width` characters. One that the font lacks is given by its number, as in the report."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    if not label.isascii():
        font = get_font(findfont(FontProperties()))
        label = "".join(char if font.get_char_index(ord(char)) else f"[U+{ord(char):04X}]" for char in label)
    return textwrap.fill(label, width)


def _write(plot: Any, at: complex, label: str, font: dict[str, Any], **frame: Any) -> Any:
    return plot.text(at.real, at.imag, label, ha="center", va="center", bbox=frame, parse_math=False, **font)


def _framed(text: Any, ruler: Any, gap: float = 0) -> Shape:
    """The box around a label, and `gap` points more."""
    margin = (_PAD * text.get_size() + gap) * POINT
    return arrows.box(*text.get_window_extent(ruler).size / text.figure.dpi + 2 * margin)


def _ruler(figure: Any) -> Any:
    from matplotlib.backends.backend_agg import RendererAgg

    return RendererAgg(1, 1, figure.dpi)


def _dependencies(graph: Sequence[_Node]) -> Any:
    layers, edges = _layers(graph)
    sizes = [[1.0 if isinstance(node, int) else 0.15 for node in layer] for layer in layers]
    width = max(6.2, *(sum(row) * 1.05 for row in sizes))
    units = [min(1.5, width / sum(row)) for row in sizes]
    named = [each.label + f" [{each.status}]" * (each.status not in ("proved", "assumed")) for each in graph]
    labels = {
        node: _wrapped(named[node], int(unit * 15))
        for layer, unit in zip(layers, units)
        for node in layer
        if isinstance(node, int)
    }
    pitch = max(0.5, *(0.36 + 0.14 * each.count("\n") for each in labels.values()))
    figure, plot = _canvas(width, pitch * len(layers))
    font, ruler, places, shapes = _font(named, 7.5), _ruler(figure), {}, {}
    for level, (layer, row, unit) in enumerate(zip(layers, sizes, units)):
        for i, node in enumerate(layer):
            x, y = width / 2 + unit * (sum(row[:i]) + row[i] / 2 - sum(row) / 2), pitch * (len(layers) - level - 0.5)
            places[node], shapes[node] = complex(x, y), arrows.disc(0)
            if node in labels:
                fill, line = "0.85" if graph[node].status == "assumed" else "white", 0.6 if node else 1.5
                text = _write(plot, places[node], labels[node], font, boxstyle=_ROUND, facecolor=fill, linewidth=line)
                shapes[node] = _framed(text, ruler)
    lines = [Arrow(places[a], places[b], shapes[a], shapes[b], headed=b in labels) for a, b in edges]
    arrows.draw(plot, lines, head=2.8, color="0.3", linewidth=0.6, zorder=4)
    return figure


def state_diagram(moves: Sequence[tuple[str, str, str]]) -> Any:
    """Each move is (from, to, label). A chain of neighbours lies in a line; any other graph on an ellipse."""
    states = list(dict.fromkeys(state for move in moves for state in move[:2]))
    labels: dict[tuple[str, str], list[str]] = {}
    for source, target, label in moves:
        labels.setdefault((source, target), []).append(label)
    line = len(states) <= 7 and all(abs(states.index(a) - states.index(b)) <= 1 for a, b in labels)
    count, height = len(states), 1.3 if line else min(6.2, 1.8 + 0.3 * len(states))
    figure, plot = _canvas(6.2, height)
    turns = [math.pi / 2 if line else math.pi - 2 * math.pi * i / count for i in range(count)]
    reach = min(2.3, 0.5 * count)
    centres = {
        state: complex(3.1 + (i - (count - 1) / 2) * min(1.4, 5.6 / count), 0.45)
        if line
        else complex(3.1 + reach * math.cos(turn), height / 2 + (height / 2 - 0.7) * math.sin(turn))
        for i, (state, turn) in enumerate(zip(states, turns))
    }

    small, large = (_font(map("".join, moves), size) for size in (8, 9))
    ruler, shapes, curves = _ruler(figure), {}, []
    for state, centre in centres.items():
        label = _wrapped(state, 10)
        short = len(label) <= 4
        style = {"boxstyle": "circle,pad=0.3" if short else _ROUND, "facecolor": "0.93", "linewidth": 0.8}
        text = _write(plot, centre, label.center(3), large if short else small, **style)
        text.set_zorder(4)
        shapes[state] = arrows.disc(14 * POINT) if short else _framed(text, ruler, 2)
    for (source, target), texts in labels.items():
        if source == target:
            out = complex(math.cos(turn := turns[states.index(source)]), math.sin(turn))
            a, b = (_beyond(shapes[source], out * side, out) + centres[source] for side in (0.11j, -0.11j))
            curves.append(Arrow(a, b, bend=2.2))
            middle = curves[-1].at(0.5) + (b - a) * 0.5j
        else:
            bend = 0.25 if line else 0.14
            curves.append(Arrow(centres[source], centres[target], shapes[source], shapes[target], bend))
            middle = curves[-1].at(0.5 if line else 0.36)  # Off the middle, where many arrows cross.
        _write(plot, middle, ", ".join(texts), small, facecolor="white", edgecolor="none", pad=1)
    arrows.draw(plot, curves, head=3.6, color="black", linewidth=0.7, zorder=1)
    return figure


def _beyond(shape: Shape, start: complex, direction: complex) -> complex:
    """Where a ray leaves the shape, as seen from its centre."""
    return next(z for i in itertools.count() if not shape(z := start + direction * i * POINT))
