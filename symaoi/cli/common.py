"""The options and the steps that several commands share."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING

from symaoi.cli.progress import progress
from symaoi.errors import InputError

if TYPE_CHECKING:
    from symaoi.derivation import Loaded, Result, Run, Runner, Step
    from symaoi.report.settings import Settings


def seconds(text: str) -> float:
    if not float(text) > 0:
        raise ArgumentTypeError("it must be a positive number of seconds")
    return float(text)


def add_time_limit(parser: ArgumentParser) -> None:
    parser.add_argument("--time-limit", type=seconds, metavar="SECONDS", help="for each step (default 30)")


def add_paths(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files or folders (default ./derivations, else the bundled papers)",
    )
    add_time_limit(parser)


def add_strictness(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="a conditional verdict does not pass")
    parser.add_argument("--allow", action="append", default=[], choices=["tested"], help="let this verdict pass")


def percent(text: str) -> float:
    if not 0 <= (value := float(text.removesuffix("%"))) <= 100:
        raise ArgumentTypeError("it must be a number from 0 to 100")
    return value


def add_paper_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("for a paper (.tex, folder or archive)")
    group.add_argument("--declarations", metavar="FILE", help="declarations kept outside it")
    group.add_argument("--fail-under", type=percent, metavar="PERCENT", help="fail if fewer of its links are checked")


def refuse_paper_options(arguments: Namespace) -> None:
    for flag, value in (("--declarations", arguments.declarations), ("--fail-under", arguments.fail_under)):
        if value not in (None, ""):
            raise InputError(f"{flag} applies to a .tex PATH only")


def add_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("snippets (these override symaoi.toml)")
    group.add_argument("--config", metavar="FILE", help="settings (default ./symaoi.toml)")
    group.add_argument("--style", help="statement, worked (with how the step follows) or proof (from the premises on)")
    group.add_argument("--environment", help="equation, equation*, align, align* or none")
    group.add_argument("--width", type=float, metavar="EM", help="the column's width (default 25, as in IEEEtran)")
    group.add_argument("--prose", action="store_const", const=True, help="print notes and the reasons of chains")
    group.add_argument("--templates", metavar="DIR", help="a folder of Jinja templates that replace ours")


def settings(arguments: Namespace) -> "Settings":
    from symaoi.report.settings import read

    names = ("style", "environment", "width", "prose", "templates")
    return read(arguments.config, **{name: getattr(arguments, name) for name in names})


def note(text: str) -> None:
    print(f"symaoi: {text}", file=sys.stderr)


def loaded(arguments: Namespace) -> tuple["Loaded", "Runner"]:
    from symaoi.derivation import Runner, load

    found = load(arguments.paths)
    return found, Runner(found.derivations, time_limit=arguments.time_limit)


def matches(step: "Step", pattern: str) -> bool:
    """Whether the step's id, derivation, equation number or label does."""
    names = (step.id, step.full_id, step.derivation.name, step.equation, step.label)
    return any(name and fnmatchcase(name, pattern.strip("() ")) for name in names)


def selected(runner: "Runner", patterns: list[str]) -> list["Step"]:
    """The steps that match one of the patterns."""
    for pattern in patterns:
        if not any(matches(step, pattern) for step in runner.steps):
            runner.find(pattern)
    return [step for step in runner.steps if not patterns or any(matches(step, each) for each in patterns)]


def checked(
    found: "Loaded",
    runner: "Runner",
    steps: "list[Step] | None" = None,
    each: "Callable[[Result], None]" = lambda result: None,
) -> tuple["Run", list[InputError]]:
    errors = list(found.errors)
    with progress() as show:
        return runner.run(steps, show, errors, each), errors


def not_passing(run: "Run", arguments: Namespace) -> list["Result"]:
    return [each for each in run.results if not each.passes(strict=arguments.strict, allow=arguments.allow)]
