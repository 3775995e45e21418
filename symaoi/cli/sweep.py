"""`symaoi sweep`."""

from argparse import ArgumentParser, Namespace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symaoi.cli import queue_options
from symaoi.cli.progress import progress
from symaoi.cli.queue_options import MEASURES
from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.ages.answers import Answer
    from symaoi.queues import Queue

HELP = "the ages of some queues as one parameter varies, as CSV or a figure"


def configure(parser: ArgumentParser) -> None:
    queue_options.refuse_repeats(parser)
    queue_options.add_queue(parser, several=True)
    parser.add_argument(
        "--vary",
        required=True,
        metavar="NAME=RANGE",
        help="a name in the laws, and its values: lambda=0.1..0.9, lambda=0.1:0.9:0.2 or k=1,2,4",
    )
    queue_options.add_distribution(parser)
    parser.add_argument(
        "--measure",
        type=queue_options.word,
        choices=[*MEASURES, "tail", "quantile"],
        help="give this alone; a figure shows the tail or the quantile if there is one, and else the average age",
    )
    queue_options.add_simulation(parser)
    parser.add_argument("--out", metavar="FILE", help="a .csv, .pdf, .svg or .png file (default: print CSV)")


def run(arguments: Namespace) -> int:
    from symaoi.ages import figures
    from symaoi.ages.answers import answer
    from symaoi.ages.sweeps import sweep
    from symaoi.queues import Queue

    out = None if arguments.out is None else Path(arguments.out)
    drawn = out is not None and queue_options.figure_format(out, "csv") != "csv"
    simulation = queue_options.simulation_of(arguments)
    measures = [*MEASURES, *(name for name in ("tail", "quantile") if getattr(arguments, name) is not None)]
    if arguments.measure and arguments.measure not in measures:
        raise InputError(f"--measure {arguments.measure} needs --{arguments.measure}")
    measures = [arguments.measure] if arguments.measure else measures
    choices = product(arguments.queue, arguments.arrivals, arguments.service, arguments.vacation or [None])
    queues = list(dict.fromkeys(Queue(*each) for each in choices))
    if len({queue.continuous for queue in queues}) > 1:
        raise InputError("some of these queues run in slots and some in continuous time; sweep them apart")
    if drawn and len(queues) > figures.MOST_CURVES:
        raise InputError(f"a figure takes up to {figures.MOST_CURVES} queues, and these options make {len(queues)}")
    queue_options.note_cautions(*queues)
    with progress() as show:

        def ask(queue: "Queue", tail: Any) -> "Answer":
            show(str(queue))
            return answer(queue, arguments.convention, tail, arguments.quantile, simulation)

        found = sweep(queues, arguments.vary, arguments.tail, ask)
    if out is None:
        print(found.as_csv(measures, arguments.simulate), end="")
    elif drawn:
        at = getattr(arguments, measures[-1], None)
        queue_options.save(figures.sweep_curves(found, measures[-1], at, arguments.convention), out)
    else:
        _write_table(found.as_csv(measures, arguments.simulate).encode(), out)
    return 0


def _write_table(table: bytes, out: Path) -> None:
    """CSV has no room for a stamp that would tell our file from a user's, so none is ever replaced."""
    from symaoi.report import output

    if not out.exists():
        output.write(out.parent, {out.name: table}, prune=False)
    elif not out.is_file() or out.read_bytes() != table:
        raise InputError("this exists, and symaoi will not replace a table; remove it, or write elsewhere", str(out))
    print(f"Wrote {out}.")
