"""`symaoi age`."""

import json
import re
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from symaoi.cli import queue_options
from symaoi.cli.progress import progress
from symaoi.cli.queue_options import MEASURES

if TYPE_CHECKING:
    from symaoi.ages import Optimum
    from symaoi.ages.answers import Answer
    from symaoi.inversion import Value
    from symaoi.queues import Estimate

HELP = "the peak and average age of one queue, and its tail"


def configure(parser: ArgumentParser) -> None:
    queue_options.refuse_repeats(parser)
    queue_options.add_queue(parser)
    queue_options.add_distribution(parser)
    parser.add_argument(
        "--optimize",
        nargs="?",
        const="average",
        type=queue_options.word,
        choices=MEASURES,
        help="find the rate of Bernoulli or Poisson arrivals with the least age",
    )
    queue_options.add_simulation(parser)
    parser.add_argument("--latex", action="store_true", help="print the ages as LaTeX")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: Namespace) -> int:
    from symaoi.ages import best_rate
    from symaoi.ages.answers import answer

    simulation = queue_options.simulation_of(arguments)
    queue = queue_options.queue_of(arguments, any_rate=bool(arguments.optimize))
    best = best_rate(queue, arguments.optimize, arguments.convention) if arguments.optimize else None
    with progress() as show:
        if simulation is not None:
            simulation["progress"] = lambda share: show(f"simulating {share:.0%}")
        queue = best.queue if best else queue
        found = answer(queue, arguments.convention, arguments.tail, arguments.quantile, simulation)
    found.remarks[:0] = queue_options.cautions(queue)
    if arguments.json:
        print(json.dumps(_json(found, best, arguments), indent=1))
    else:
        print(*_lines(found, best, arguments), sep="\n")
    return 0


# JSON.


def _json(found: "Answer", best: "Optimum | None", arguments: Namespace) -> dict[str, Any]:
    from symaoi.inversion.balls import digits
    from symaoi.notation import latex

    queue, exact = found.queue, found.exact
    document: dict[str, Any] = {
        "version": 1,
        "convention": "sawtooth" if queue.continuous else arguments.convention,
        "time": "continuous" if queue.continuous else "slotted",
        "queue": str(queue),
        "exact": bool(exact),
    }
    document |= {name: repr(each.value) for name, each in found.estimates.items()}
    document |= {name: _written(each.value) for name, each in exact.items()}
    if exact:
        document["error"] = max(exact[name].error for name in MEASURES)
        document["given"] = [str(each) for each in found.given]
        document["latex"] = {name: document[name] if each.error else latex(each.value) for name, each in exact.items()}
        document["decimal"] = {name: digits(each.value, 15) for name, each in exact.items() if each.value.is_number}
    for name, at in _asked(arguments).items():
        about = {"error": exact[name].error, "rigorous": exact[name].rigorous} if name in exact else {}
        document.setdefault("distribution", {})[name] = {"at": str(at), "exact": name in exact} | about
    if found.run:
        estimates = {name: asdict(each) for name, each in found.estimates.items()}
        document["simulation"] = estimates | {"level": found.run.level, "deliveries": found.run.deliveries}
    if best:
        optimum = {"measure": arguments.optimize, "rate": str(best.rate), "edge": best.edge}
        document["optimum"] = optimum | {"certified": best.enclosure is not None}
        if sure := best.enclosure:
            ends = {"rate": [*map(str, sure.rate)], "age": [*map(str, sure.age)], "top": str(sure.top)}
            document["optimum"]["enclosure"] = ends
    return document | ({"remarks": found.remarks} if found.remarks else {})


def _written(value: Any) -> str:
    from symaoi.notation import plain

    return plain(value) if value.is_Rational else str(value).replace("'", "_prime")  # SymPy cannot read an index k'.


def _asked(arguments: Namespace) -> dict[str, Any]:
    """Where the tail is taken, and the share of the quantile."""
    from symaoi.queues.spelling import number

    return {name: number(at) for name in ("tail", "quantile") if (at := getattr(arguments, name)) is not None}


# Text.


def _lines(found: "Answer", best: "Optimum | None", arguments: Namespace) -> list[str]:
    from symaoi.report import wording
    from symaoi.report.terminal import said

    lines = [
        re.sub(r"(\S{90})\S{4,}", r"\1...", str(found.queue)),
        "ages in continuous time" if found.queue.continuous else f"ages in slots, {arguments.convention} convention",
        *(_optimum(best, arguments.optimize) if best else ()),
        *found.remarks,
    ]
    leads = dict.fromkeys(MEASURES, "")
    for name, at in _asked(arguments).items():
        leads[name] = f"P[age > {said([at])}] = " if name == "tail" else f"{_share(at)} of the time, age ≤ "
    for name, lead in leads.items():
        exact, estimate = found.exact.get(name), found.estimates.get(name)
        if exact is not None:
            lines.append(f"{name:<8} {lead}{_shown(exact, arguments.latex, searched=bool(best))}")
        if estimate:
            start = f"{name:<8} {lead}" if exact is None else " " * 9
            lines.append(start + _estimated(estimate, exact))
    return lines + ([said(["given    ", *wording.hypotheses(found.given)])] if found.given else [])


def _share(share: Any) -> str:
    """As a percentage, unless that would round it."""
    from symaoi.inversion.balls import digits

    percent = digits(100 * share, 22)
    return f"{percent}%" if Fraction(percent) == 100 * Fraction(str(share)) else str(share)


def _optimum(best: "Optimum", measure: str) -> list[str]:
    from symaoi.inversion.balls import digits

    edge = "; the age falls all the way to the highest rate" * best.edge
    head = f"the least {measure} age is at the arrival rate {float(best.rate):.6g}{edge}"
    if not (sure := best.enclosure):
        return [head, "that is a numerical search, which could not be certified"]
    rate, age = (f"[{digits(low)}, {digits(high)}]" for low, high in (sure.rate, sure.age))
    return [head, f"certified for rates up to {digits(sure.top)}: the best is in {rate}, and its age in {age}"]


def _shown(exact: "Value", as_latex: bool, searched: bool) -> str:
    """A long fraction, or a value at a rate that a search found, shows as its decimal alone."""
    from symaoi.inversion.balls import digits
    from symaoi.notation import latex
    from symaoi.report.terminal import said

    value = exact.value
    if exact.error:
        return f"{value}  ({'error below' if exact.rigorous else 'estimated error'} {exact.error:g})"
    if as_latex:
        return latex(value)
    if value.is_Integer or not value.is_number:
        return said([value])
    if searched or (value.is_Rational and value.p * value.q > 10**59):
        return f"{digits(value)}  (--json has the exact {'fraction' if value.is_Rational else 'value'})"
    return f"{said([value])}  = {digits(value)}"


def _estimated(e: "Estimate", exact: "Value | None") -> str:
    outside = exact is not None and not e.covers(float(exact))
    return (
        f"simulated {e.value:.6g}, 95% interval {e.low:.6g} to {e.high:.6g}"
        + "; the formula lies OUTSIDE it" * outside
        + "; the run is too short for that level, so raise --slots" * (not e.reliable)
    )
