"""`symaoi figure`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from symaoi.cli import age
from symaoi.errors import InputError

HELP = "draw ages against vacations, over time, or against the arrival rate"


def configure(parser: ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    vacations = kinds.add_parser("vacations", help="the average age against the mean vacation (the paper's Figure 1)")
    vacations.add_argument("--service", metavar="LAW", default="geometric:3/4", help="default geometric:3/4")
    vacations.add_argument(
        "--rates", nargs="+", metavar="RATE", default=["0.3", "0.6"], help="up to four (default 0.3 0.6)"
    )
    age.add_convention(vacations)
    path = kinds.add_parser("path", help="the age over the first slots of one run")
    age.add_queue(path)
    path.add_argument("--slots", type=age.count, default=40, help="default 40")
    path.add_argument("--seed", type=int, default=0, help="default 0")
    rate = kinds.add_parser("rate", help="both ages against the Bernoulli arrival rate")
    age.add_queue(rate)
    for each in (vacations, path, rate):
        each.add_argument("--out", required=True, metavar="FILE", help="a .pdf, .svg or .png file")


def run(arguments: Namespace) -> int:
    from symaoi.ages import figures
    from symaoi.report import drawing, output

    out = Path(arguments.out)
    if (format := out.suffix[1:].lower()) not in drawing.FORMATS:
        raise InputError("a figure's name ends in .pdf, .svg or .png", str(out))
    if arguments.kind == "vacations":
        figure = figures.vacation_curves(arguments.service, arguments.rates, arguments.convention)
    elif arguments.kind == "rate":
        figure = figures.rate_curves(age.queue_of(arguments, any_rate=True), arguments.convention)
    else:
        figure = figures.sample_path(
            age.queue_of(arguments, any_rate=False), arguments.slots, arguments.seed, arguments.convention
        )
    output.write(out.parent, {out.name: drawing.rendered(figure, format)}, prune=False)
    print(f"Wrote {out}.")
    return 0
