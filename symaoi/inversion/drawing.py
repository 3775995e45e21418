"""The figure of an age's distribution."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from symaoi.report.drawing import INKS, blank, styled


def age_label(what: str, convention: str | None) -> str:
    return f"{what} (slots, {convention})" if convention else what


def panels(ages: Sequence[float], tails: Sequence[float], convention: str | None, label: str = "formula") -> Any:
    """On the left the masses or the density, on the right the tail. `convention` is None in continuous time."""
    figure = blank(6.2, 2.9)
    left, right = figure.subplots(1, 2)
    whole = convention in ("slot-start", "slot-end")
    styled(left, age_label("Age x", convention), "P[A = x]" if whole else "Density")
    styled(right, age_label("Age x", convention), "P[A > x]")
    heights = [max(0, high - low) / (b - a) for (a, b), (high, low) in zip(pairwise(ages), pairwise(tails))]
    if whole and ages[-1] - ages[0] == len(heights) <= 40:
        left.bar(ages[1:], heights, width=0.7, facecolor="0.85", edgecolor="black", lw=0.8)
    elif convention:
        left.stairs(heights, [each + whole / 2 for each in ages], fill=True, facecolor="0.85", edgecolor="black", lw=1)
    else:
        middles = [(a + b) / 2 for a, b in pairwise(ages)]
        left.fill_between(middles, heights, color="0.85")
        left.plot(middles, heights, color="black", linewidth=1.2)
    right.plot(ages, tails, color=INKS[0], drawstyle="steps-post" if whole else "default", linewidth=1.2, label=label)
    right.set(yscale="log", ylim=(max(min(tails), 5e-4), 1.2))
    left.set_ylim(bottom=0)
    for plot in (left, right):
        plot.set_xlim(0, ages[-1] + whole)
        plot.xaxis.get_major_locator().set_params(integer=bool(convention))
    return figure
