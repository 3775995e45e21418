"""`symaoi figure`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from symaoi.cli import queue_options

HELP = "draw ages against vacations, over time or against the arrival rate, or their distribution"
_KINDS = {
    "vacations": "the average age against the mean vacation (the paper's Figure 1)",
    "path": "the age over the first slots of one run",
    "rate": "both ages against the rate of Bernoulli or Poisson arrivals",
    "distribution": "the age's masses or density, and its tail",
}


def configure(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    vacations, path, rate, distribution = parsers = [kinds.add_parser(name, help=text) for name, text in _KINDS.items()]
    for each in parsers:
        queue_options.refuse_repeats(each)
        each.add_argument("--out", required=True, metavar="FILE", help="a .pdf, .svg or .png file")
    vacations.add_argument("--service", metavar="LAW", default="geometric:3/4", help="default geometric:3/4")
    vacations.add_argument(
        "--rates", nargs="+", metavar="RATE", default=["0.3", "0.6"], help="up to four (default 0.3 0.6)"
    )
    queue_options.add_convention(vacations)
    for each in (path, rate, distribution):
        queue_options.add_queue(each)
    path.add_argument("--slots", type=queue_options.count, default=40, help="default 40")
    path.add_argument("--seed", type=int, default=0, help="default 0")
    queue_options.add_simulation(distribution)


def run(arguments: Namespace) -> int:
    from symaoi.ages import figures

    queue_options.figure_format(out := Path(arguments.out))
    if arguments.kind == "vacations":
        figure = figures.vacation_curves(arguments.service, arguments.rates, arguments.convention)
    else:
        queue = queue_options.queue_of(arguments, any_rate=arguments.kind == "rate")
        queue_options.note_cautions(queue)
        if arguments.kind == "rate":
            figure = figures.rate_curves(queue, arguments.convention)
        elif arguments.kind == "distribution":
            figure = figures.distribution_panels(queue, arguments.convention, queue_options.simulation_of(arguments))
        else:
            figure = figures.sample_path(queue, arguments.slots, arguments.seed, arguments.convention)
    queue_options.save(figure, out)
    return 0
