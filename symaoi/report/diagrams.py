"""Pictures of graphs: what a step rests on, and the states of a table."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from symaoi.derivation import Block, Picture, Result
from symaoi.report.drawing import Drawing, blank


@dataclass(frozen=True)
class RestsOn:
    """A picture of the steps and premises that a step rests on."""

    def blocks(self, result: Result) -> list[Block]:
        caption = f"What {result.id} rests on. Arrows lead from a step to those that use it; premises are shaded."
        return [Picture(f"{result.id}-rests-on", caption, Drawing(_dependencies, result))]


def _used(result: Result) -> list[Result]:
    """Definitions are left out, and so is what a premise merely cites."""
    return [] if result.status == "assumed" else [each for each in result.uses if each.status != "defined"]


def _layers(top: Result) -> tuple[list[list[Any]], list[tuple[Any, Any]]]:
    """Each step one layer below the deepest that uses it; a long arrow gets a bend in each layer that it crosses."""
    depth, waiting = {top: 0}, [top]
    while waiting:
        user = waiting.pop(0)
        for each in _used(user):
            if depth.get(each, 0) <= depth[user]:
                depth[each] = depth[user] + 1
                waiting.append(each)
    layers: list[list[Any]] = [
        [each for each in depth if depth[each] == level] for level in range(max(depth.values()) + 1)
    ]
    edges: dict[tuple[Any, Any], None] = {}
    for user in depth:
        for each in _used(user):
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


def _dependencies(top: Result) -> Any:
    layers, edges = _layers(top)
    sizes = [[1.0 if isinstance(node, Result) else 0.15 for node in layer] for layer in layers]
    width, pitch = max(6.2, *(sum(row) * 1.05 for row in sizes)), 0.5
    figure, plot = _canvas(width, pitch * len(layers))
    places, boxes = {}, {}
    for level, (layer, row) in enumerate(zip(layers, sizes)):
        unit = min(1.5, width / sum(row))
        for i, node in enumerate(layer):
            places[node] = (
                width / 2 + unit * (sum(row[:i]) + row[i] / 2 - sum(row) / 2),
                pitch * (len(layers) - level - 0.5),
            )
            if isinstance(node, Result):
                number = f"({node.step.equation}) " if node.step.equation else ""
                failed = "" if node.status in ("proved", "assumed") else f" [{node.status}]"
                fill = "0.85" if node.status == "assumed" else "white"
                style = {
                    "boxstyle": "round,pad=0.3",
                    "facecolor": fill,
                    "linewidth": 1.5 if node is top else 0.6,
                }
                label = textwrap.fill(number + node.id + failed, int(unit * 15))
                boxes[node] = plot.text(
                    *places[node], label, ha="center", va="center", size=7.5, bbox=style, parse_math=False
                )
    for start, end in edges:
        arrow = {
            "arrowstyle": "-|>" if end in boxes else "-",
            "color": "0.3",
            "linewidth": 0.6,
            "shrinkA": 0,
            "shrinkB": 0,
        }
        arrow |= {
            key: boxes[node].get_bbox_patch() for key, node in (("patchA", start), ("patchB", end)) if node in boxes
        }
        plot.annotate("", places[end], places[start], arrowprops=arrow | {"mutation_scale": 7}, zorder=4)
    return figure


def state_diagram(arrows: Sequence[tuple[str, str, str]]) -> Any:
    """Each arrow is (from, to, label). A chain of neighbours lies in a line; any other graph on an ellipse."""
    from matplotlib.patches import FancyArrowPatch

    states = list(dict.fromkeys(state for arrow in arrows for state in arrow[:2]))
    labels: dict[tuple[str, str], list[str]] = {}
    for source, target, label in arrows:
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

    def write(at: complex, text: str, size: float, box: dict[str, Any]) -> None:
        plot.text(at.real, at.imag, text, ha="center", va="center", size=size, bbox=box, parse_math=False)

    for (source, target), texts in labels.items():
        a, b, bend = centres[source], centres[target], 0.25 if line else 0.14
        if source == target:
            out = complex(math.cos(turn := turns[states.index(source)]), math.sin(turn))
            a, b, bend = a + out * (0.15 + 0.11j), a + out * (0.15 - 0.11j), 2.2
        gap = 0 if source == target else 14
        style: dict[str, Any] = {
            "arrowstyle": "-|>",
            "mutation_scale": 9,
            "shrinkA": gap,
            "shrinkB": gap,
            "color": "black",
            "linewidth": 0.7,
        }
        plot.add_patch(
            FancyArrowPatch((a.real, a.imag), (b.real, b.imag), connectionstyle=f"arc3,rad={-bend}", **style)
        )
        t = 0.5 if line or source == target else 0.36  # Off the middle, where many arrows cross.
        middle = a + (b - a) * (t + 1j * (2 * t * (1 - t) * bend + 0.5 * (source == target)))
        write(middle, ", ".join(texts), 8, {"facecolor": "white", "edgecolor": "none", "pad": 1})
    for state, centre in centres.items():
        write(centre, state.center(3), 9, {"boxstyle": "circle,pad=0.3", "facecolor": "0.93", "linewidth": 0.8})
    return figure
