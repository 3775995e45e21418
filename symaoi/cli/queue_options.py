"""The options that describe a queue, which `age`, `sweep` and `figure` share."""

from argparse import Action, ArgumentError, ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symaoi.cli.common import note
from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.queues import Queue

MEASURES = ("peak", "average")


class _Once(Action):
    """Stores a value, and refuses a second: argparse would keep the last in silence."""

    def __call__(self, parser: ArgumentParser, namespace: Namespace, values: Any, option: str | None = None) -> None:
        seen = vars(namespace).setdefault("options_seen", set())
        if self.dest in seen:
            raise ArgumentError(self, "it is given twice" + "; list its values after it once" * (self.nargs == "+"))
        seen.add(self.dest)
        setattr(namespace, self.dest, True if self.nargs == 0 else values)


class _FlagOnce(_Once):
    def __init__(self, option_strings: list[str], dest: str, help: str | None = None) -> None:
        super().__init__(option_strings, dest, nargs=0, default=False, help=help)


def refuse_repeats(parser: ArgumentParser) -> None:
    """For the options that are added from now on."""
    parser.register("action", None, _Once)
    parser.register("action", "store_true", _FlagOnce)


def word(text: str) -> str:
    return text.strip().lower()


def count(text: str) -> int:
    """A whole number, also as 1e7 or 10,000."""
    number = float(text.replace(",", "")) if not text.strip().isdigit() else int(text)
    if number != number or abs(number) > 1e18 or number != int(number):
        raise ValueError
    return int(number)


def add_queue(parser: ArgumentParser, *, several: bool = False) -> None:
    """With `several`, the queue and each law may be a list."""
    many: dict[str, Any] = {"nargs": "+"} if several else {}
    parser.add_argument(
        "queue",
        type=word,
        choices=["fcfs", "lcfs", "infinite", "blocking", "replace"],
        help="lcfs is preemptive; during a service, blocking drops arrivals and replace keeps the newest",
        **many,
    )
    parser.add_argument(
        "--arrivals",
        metavar="LAW",
        required=several,
        help="the time between packets: geometric:3/10, deterministic:4, uniform:1,7 or pmf:1=1/2,4=1/2; in "
        "continuous time also exponential:RATE, erlang:K,RATE, gamma:SHAPE,RATE, continuous-uniform:A,B "
        "or at-will:THRESHOLD",
        **many,
    )
    parser.add_argument("--service", metavar="LAW", required=True, help="the length of one service", **many)
    parser.add_argument("--vacation", metavar="LAW", help="the length of one vacation (fcfs only)", **many)
    add_convention(parser)


def add_convention(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--convention",
        type=word,
        choices=["slot-start", "slot-end", "sawtooth"],
        default="slot-start",
        help="when the age is read (default slot-start)",
    )


def add_distribution(parser: ArgumentParser) -> None:
    parser.add_argument("--tail", metavar="X", help="also give P[age > X]")
    parser.add_argument("--quantile", metavar="SHARE", help="also give the age that is kept for this share of the time")


def add_simulation(parser: ArgumentParser) -> None:
    parser.add_argument("--simulate", action="store_true", help="also simulate, with a 95%% interval")
    parser.add_argument(
        "--slots", type=count, help="the length of the simulation; in continuous time, in packets (default 1e6)"
    )
    parser.add_argument("--seed", type=int, help="the seed of the simulation (default 0)")


def simulation_of(arguments: Namespace) -> dict[str, Any] | None:
    """The arguments of `simulate`, or None if there is to be no run."""
    options = {name: value for name in ("slots", "seed") if (value := getattr(arguments, name)) is not None}
    if options and not arguments.simulate:
        raise InputError(f"--{next(iter(options))} applies with --simulate only")
    return options if arguments.simulate else None


def queue_of(arguments: Namespace, *, any_rate: bool) -> "Queue":
    """With `any_rate` the arrivals are Bernoulli or Poisson, and their rate is left open."""
    from symaoi.queues import Law, Queue
    from symaoi.queues.laws import makes_time_continuous
    from symaoi.queues.spelling import as_gaps, split

    arrivals, others = arguments.arrivals, (arguments.service, arguments.vacation)
    if not (arrivals or any_rate):
        raise InputError("--arrivals is required, as in --arrivals geometric:3/10")
    if not any_rate:
        return Queue(arguments.queue, arrivals, *others)
    continuous = any(makes_time_continuous(law) for law in (as_gaps(arrivals or ""), *others) if law)
    kind = "exponential" if continuous else "geometric"
    named, items = split(as_gaps(arrivals or kind))
    if (Law.of(as_gaps(arrivals), continuous=continuous).kind if items else named) != kind:
        where = "in continuous time, " * continuous
        raise InputError(f"{where}varying the arrival rate applies to {kind} arrivals only")
    return Queue(arguments.queue, f"{kind}:any_rate", *others)


def cautions(*queues: "Queue") -> list[str]:
    """What may have been read otherwise than it was meant."""
    whole = any(queue.continuous and law.kind == "uniform" for queue in queues for law in queue.laws)
    return ["uniform takes whole numbers only; the law on a whole interval is continuous-uniform"] * whole


def note_cautions(*queues: "Queue") -> None:
    for each in cautions(*queues):
        note(each)


def figure_format(out: Path, *others: str) -> str:
    from symaoi.report.drawing import FORMATS

    if (format := out.suffix[1:].lower()) not in (*others, *FORMATS):
        names = ", ".join(f".{each}" for each in (*others, *FORMATS[:-1]))
        whose = "the output's" if others else "a figure's"
        raise InputError(f"{whose} name ends in {names} or .png", str(out))
    return format


def save(figure: Any, out: Path) -> None:
    from symaoi.report import drawing, output

    output.write(out.parent, {out.name: drawing.rendered(figure, figure_format(out))}, prune=False)
    print(f"Wrote {out}.")
