"""Figures of ages. Line styles and marks tell the curves apart, so they read in greyscale."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import sympy as sp

from symaoi.ages.exact import ages, distribution
from symaoi.ages.optimum import at_rate, highest_rate
from symaoi.ages.sweeps import Sweep
from symaoi.ages.theorems import NoFormula
from symaoi.errors import InputError
from symaoi.inversion.balls import digits
from symaoi.inversion.drawing import age_label, panels
from symaoi.notation import plain
from symaoi.queues import Estimate, Law, Queue, simulate
from symaoi.queues.queue import offsets, share_of
from symaoi.report.drawing import INKS, axes

MOST_CURVES = 12  # Three inks and four line styles tell so many apart.


def vacation_curves(service: str, rates: Sequence[str], convention: str) -> Any:
    if len(rates) > 4 or any(Queue("fcfs", f"geometric:{rate}", service).symbols for rate in rates):
        raise InputError("this figure takes up to four rates, and numbers only")
    figure, plot = axes("Mean vacation E[V] (slots)", f"Average age (slots, {convention})", height=4.3)
    families = {"geometric": "geometric:1/{m}", "uniform": "uniform:1,{top}", "constant": "deterministic:{m}"}
    means = range(1, 8)
    for rate, style in zip(rates, ("-", "--", ":", "-.")):
        for (name, law), ink, mark in zip(families.items(), INKS, "os^"):
            queues = [Queue("fcfs", f"geometric:{rate}", service, law.format(m=m, top=2 * m - 1)) for m in means]
            plot.plot(means, [float(ages(each, convention).average) for each in queues], style, color=ink)
            runs = [simulate(each, convention=convention).average.value for each in queues]
            fill = ink if style == "-" else "white"
            plot.plot(means, runs, mark, color=ink, markerfacecolor=fill, markersize=5)
            plot.plot([], [], mark + style, color=ink, markerfacecolor=fill, label=f"{name}, λ = {rate}")
    plot.set_title("Lines: the formula. Marks: simulation.", fontsize=9)
    figure.legend(ncols=2, loc="outside lower center", handlelength=3.5, frameon=False)
    return figure


def sample_path(queue: Queue, slots: int, seed: int, convention: str = "slot-start") -> Any:
    from symaoi.queues.deliveries import age_path, deliveries, packets

    if queue.symbols or not 1 <= slots <= 10_000 or seed < 0:
        raise InputError("a sample path needs numbers in its laws, 1 to 10,000 slots, and a seed of 0 or more")
    until, shift = queue.duration(slots), int(offsets(convention, queue.continuous)["average"])
    useful = [(y, d) for ys, ds, _ in deliveries(queue, until, seed) for y, d in zip(ys, ds) if d < until]
    born, done = [y for y, _ in useful], [d for _, d in useful]
    if queue.continuous or convention == "sawtooth":
        labels = ("Time t", "Age A(t)") if queue.continuous else ("Slot t", age_label("Age A(t)", convention))
        figure, plot = axes(*labels, height=3.0)
        teeth = zip([0, *born], [0, *done], [*done, until])
        times, path = zip(*((t, t - y) for y, start, end in teeth for t in (start, end)))
        plot.plot(times, path, color="black", linewidth=1.4, label="age")
        peaks, top = (done, list(path[1:-1:2])), 1.08 * max(path)
    else:
        figure, plot = axes("Slot t", f"Age A(t) (slots, {convention})", height=3.0)
        steps = age_path(queue, slots, seed) + shift
        plot.stairs(steps[:-1], range(slots + 1), color="black", linewidth=1.4, baseline=None, label="age")
        plot.yaxis.get_major_locator().set_params(integer=True)
        peaks, top = ([d - 0.5 for d in done], [steps[d - 1] for d in done]), steps.max() + 1
    for y, d in useful:
        plot.plot([y, d], [0, d - y + shift], ":", color=INKS[1], linewidth=1)
    rest = sorted({t for generated, *_ in packets(queue, until, seed) for t in generated if t < until} - set(born))
    marks = [
        ("useful packet generated", "^", INKS[1], born, [0] * len(born)),
        ("other packet generated", "^", "white", rest, [0] * len(rest)),
        ("peak", "o", "black", *peaks),
    ]
    for label, mark, fill, xs, ys in marks:
        plot.plot(
            xs,
            ys,
            mark,
            color="black",
            markerfacecolor=fill,
            markersize=5,
            clip_on=False,
            label=label,
            zorder=3,
        )
    plot.set(xlim=(0, until), ylim=(0, top))
    figure.legend(ncols=4, loc="outside upper center", columnspacing=1, handletextpad=0.4)
    return figure


def rate_curves(queue: Queue, convention: str) -> Any:
    """Both ages against the rate of Bernoulli or Poisson arrivals."""
    rate = "Arrival rate λ" if queue.continuous else "Arrival probability λ (per slot)"
    figure, plot = axes(rate, age_label("Age", None if queue.continuous else convention))
    top = _useful_rates(queue)
    rates = [top * sp.Rational(i, 60) for i in range(1, 60)]
    values = [ages(at_rate(queue, rate), convention) for rate in rates]
    least = []
    for measure, style, ink in (("average", "-", "black"), ("peak", "--", INKS[1])):
        curve = [min(float(getattr(each, measure)), 1e100) for each in values]
        plot.plot([float(rate) for rate in rates], curve, style, color=ink, label=measure)
        least.append(min(curve))
    plot.set(xlim=(0, float(top)), ylim=(0, 3 * max(least)))
    laws = ", ".join(f"{role} {_short(law)}" for role, law in zip(("service", "vacation"), queue.laws[1:]))
    plot.set_title(f"{queue.discipline}, {laws}", fontsize=9)
    plot.legend()
    return figure


def _useful_rates(queue: Queue) -> sp.Rational:
    """Under preemption the age explodes long before the highest rate, so the axis ends where it has tripled.

    A queue that drops packets takes any rate, and the axis ends at a load of 5 at the latest.
    """
    top = highest_rate(queue)
    if queue.continuous or queue.discipline in ("blocking", "replace"):
        return min(top, 5 / queue.service.mean)
    if queue.discipline != "lcfs":
        return top
    rate, least = sp.Rational(1, 2 ** (int(queue.service.mean).bit_length() + 2)), sp.oo
    while rate < top and (age := ages(at_rate(queue, rate)).average) < 3 * least:
        rate, least = 2 * rate, min(least, age)
    return rate


def distribution_panels(queue: Queue, convention: str, simulation: Mapping[str, Any] | None) -> Any:
    """`simulation` holds the arguments of a run, which adds marks, or else stands in for a missing formula."""
    slotted = None if queue.continuous else convention
    try:
        points, tails = distribution(queue, convention).curve()
    except NoFormula:
        if simulation is None:
            raise
        end = simulate(queue, convention=convention, quantiles=["0.999"], **simulation).quantiles[0].value
        points = sorted({round(end * i / 60) if slotted else float(f"{end * i / 60:.4g}") for i in range(61)})
        run = simulate(queue, convention=convention, tails=points, **simulation)
        figure = panels(points, [each.value for each in run.tails], slotted, "simulation")
    else:
        figure = panels(points, tails, slotted)
        if simulation is not None:
            marks = [float(f"{each:.6g}") for each in points[1 :: len(points) // 16 + 1]]
            run = simulate(queue, convention=convention, tails=marks, **simulation)
            _mark(figure.axes[1], marks, run.tails, "o", INKS[1], label="simulation")
    if simulation is not None:
        figure.axes[1].legend()
    figure.suptitle(_names([queue])[0], fontsize=9)
    return figure


def sweep_curves(sweep: Sweep, measure: str, at: str | None, convention: str) -> Any:
    """Lines join exact values, and marks are simulated. `at` is the tail's age or the quantile's share."""
    queues, xs = list(sweep.answers), [float(each) for each in sweep.values]
    slotted = None if queues[0].continuous else convention
    what = f"{digits(100 * share_of(at))}% quantile of the age" if measure == "quantile" else f"{measure.title()} age"
    y = age_label(f"P[A > {at}]" if measure == "tail" else what, slotted)
    shared, names = _names(queues)
    figure, plot = axes(plain(sp.Symbol(sweep.name)), y, height=3.4 + 0.12 * len(queues))
    shown = []
    for found, name, ink, style, mark in zip(
        sweep.answers.values(), names, cycle(INKS), cycle(("-", "--", ":", "-.")), cycle("os^Dv")
    ):
        ys = [min(float(each.exact[measure]), 1e100) if measure in each.exact else float("nan") for each in found]
        runs = {x: each.estimates[measure] for x, each in zip(xs, found) if each.estimates}
        exact = [each for each in ys if each == each]
        plot.plot(xs, ys, style, color=ink, marker="." * (len(xs) <= 12 and not runs), linewidth=1.4)
        if runs:
            _mark(plot, list(runs), list(runs.values()), mark, ink)
        key = mark * bool(runs) + style * bool(exact)
        plot.plot(
            [], [], key or " ", color=ink, markerfacecolor="white", markersize=4, label=name + " (no age)" * (not key)
        )
        shown += [*exact, *(each.value for each in runs.values())]
    if shown and min(shown) > 0 and max(shown) > 20 * min(shown):
        _logarithmic(plot, max(shown) / min(shown))
    else:
        plot.set_ylim(0, max(1.06 * max(shown, default=0), plot.get_ylim()[1]))
    if all(each.is_Integer for each in sweep.values):
        plot.xaxis.get_major_locator().set_params(integer=True)
    simulated = any(each.estimates for found in sweep.answers.values() for each in found)
    plot.set_title(shared + "\nLines: the formulas. Marks: simulation." * simulated, fontsize=9)
    if len(queues) > 1:
        columns = max(1, min(4, 68 // (max(map(len, names)) + 8)))
        figure.legend(ncols=columns, loc="outside lower center", handlelength=3, fontsize=9, frameon=False)
    return figure


def _logarithmic(plot: Any, span: float) -> None:
    """Over a few powers of ten, the ticks are plain numbers: 1, 2, 5, 10."""
    from matplotlib import ticker

    plot.set_yscale("log")
    if span < 1000:
        plot.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        plot.yaxis.set_major_formatter("{x:g}")
        plot.yaxis.set_minor_formatter(ticker.NullFormatter())


def _names(queues: Sequence[Queue]) -> tuple[str, list[str]]:
    """What the queues share, and what sets each apart."""
    roles = ("arrivals", "service", "vacation")
    parts = [[each.discipline, *(f"{role} {_short(law)}" for role, law in zip(roles, each.laws))] for each in queues]
    shared = [part for part in parts[0] if all(part in others for others in parts)]
    return ", ".join(shared), [", ".join(part for part in each if part not in shared) for each in parts]


def _mark(plot: Any, xs: Sequence[float], runs: Sequence[Estimate], mark: str, ink: str, **more: Any) -> None:
    """Simulated values with their intervals."""
    bars = [[max(0, each.value - each.low) for each in runs], [max(0, each.high - each.value) for each in runs]]
    values = [each.value for each in runs]
    plot.errorbar(xs, values, bars, fmt=mark, color=ink, markerfacecolor="white", markersize=4, elinewidth=0.8, **more)


def _short(law: Law) -> str:
    return text if len(text := str(law)) < 36 else f"{text[:33]}..."
