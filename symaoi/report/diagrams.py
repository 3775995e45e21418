"""Pictures of graphs: what a step rests on, and the states of a table."""

import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from symaoi.derivation import Block, Picture, Result, Step
from symaoi.derivation.chores import Chore
from symaoi.derivation.citing import cited
from symaoi.derivation.exhibits import Foreseen
from symaoi.errors import InputError
from symaoi.report import arrows
from symaoi.report.arrows import POINT, Arrow
from symaoi.report.drawing import Drawing, blank

T = TypeVar("T", Result, Step)
_EXPECTED = {"premise": "assumed", "definition": "defined", "erratum": "refuted"}
_PAD = 0.3  # The room around a step's label, in em.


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


def _dependencies(graph: Sequence[_Node]) -> Any:
    from matplotlib.backends.backend_agg import RendererAgg

    layers, edges = _layers(graph)
    sizes = [[1.0 if isinstance(node, int) else 0.15 for node in layer] for layer in layers]
    width, pitch = max(6.2, *(sum(row) * 1.05 for row in sizes)), 0.5
    figure, plot = _canvas(width, pitch * len(layers))
    font = _font([node.label for node in graph], 7.5)
    ruler, places, shapes = RendererAgg(1, 1, figure.dpi), {}, {}
    for level, (layer, row) in enumerate(zip(layers, sizes)):
        unit = min(1.5, width / sum(row))
        for i, node in enumerate(layer):
            x, y = width / 2 + unit * (sum(row[:i]) + row[i] / 2 - sum(row) / 2), pitch * (len(layers) - level - 0.5)
            places[node], shapes[node] = complex(x, y), arrows.disc(0)
            if isinstance(node, int):
                label, status, _ = graph[node]
                label = textwrap.fill(label + f" [{status}]" * (status not in ("proved", "assumed")), int(unit * 15))
                style = {
                    "boxstyle": f"round,pad={_PAD}",
                    "facecolor": "0.85" if status == "assumed" else "white",
                    "linewidth": 0.6 if node else 1.5,
                }
                text = plot.text(x, y, label, ha="center", va="center", bbox=style, parse_math=False, **font)
                size = text.get_window_extent(ruler).size / figure.dpi
                shapes[node] = arrows.box(*size + 2 * _PAD * font["size"] * POINT)
    lines = [Arrow(places[a], places[b], shapes[a], shapes[b], headed=isinstance(b, int)) for a, b in edges]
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

    written = "".join(map("".join, moves))

    def write(at: complex, text: str, size: float, box: dict[str, Any]) -> None:
        font = _font([written], size)
        plot.text(at.real, at.imag, text, ha="center", va="center", bbox=box, parse_math=False, **font)

    curves = []
    for (source, target), texts in labels.items():
        a, b, bend = centres[source], centres[target], 0.25 if line else 0.14
        if source == target:
            out = complex(math.cos(turn := turns[states.index(source)]), math.sin(turn))
            a, b, bend = a + out * (0.15 + 0.11j), a + out * (0.15 - 0.11j), 2.2
        gap = arrows.disc(0 if source == target else 14 * POINT)
        curves.append(Arrow(a, b, gap, gap, bend))
        t = 0.5 if line or source == target else 0.36  # Off the middle, where many arrows cross.
        middle = curves[-1].at(t) + (b - a) * 0.5j * (source == target)
        write(middle, ", ".join(texts), 8, {"facecolor": "white", "edgecolor": "none", "pad": 1})
    arrows.draw(plot, curves, head=3.6, color="black", linewidth=0.7, zorder=1)
    for state, centre in centres.items():
        write(centre, state.center(3), 9, {"boxstyle": "circle,pad=0.3", "facecolor": "0.93", "linewidth": 0.8})
    return figure
