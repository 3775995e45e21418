"""The ages of some queues as one parameter runs over a range."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symaoi.ages.answers import Answer
from symaoi.errors import InputError
from symaoi.inversion.balls import digits
from symaoi.queues import Law, Queue
from symaoi.queues.intervals import TooShort
from symaoi.queues.queue import Unsettled, threshold_of
from symaoi.queues.spelling import arithmetic, by_name

_FORMS = "NAME=FROM..TO, NAME=FROM:TO:STEP or NAME=A,B,C"
_POINTS, _MOST_POINTS = 41, 2000
Ask = Callable[[Queue, sp.Expr | None], Answer]  # of a queue, and of the age at which its tail is taken


@dataclass(frozen=True)
class Sweep:
    """For each queue, an answer at each value. One with no ages, as beyond stability, holds only a remark."""

    name: str
    values: list[sp.Rational]
    answers: dict[Queue, list[Answer]]

    def as_csv(self, measures: Sequence[str], simulated: bool) -> str:
        """One row for each queue and value. A cell with nothing to say is empty."""
        text = io.StringIO()
        table = csv.writer(text, lineterminator="\n")
        laws = ["arrivals", "service", "vacation"][: max(len(queue.laws) for queue in self.answers)]
        runs = [f"{name}_{part}" for name in measures for part in ("simulated", "low", "high")] * simulated
        table.writerow([self.name, "queue", *laws, *measures, *runs, "note"])
        for queue, answers in self.answers.items():
            for value, found in zip(self.values, answers):
                row = [digits(value), queue.discipline, *(getattr(queue, role) or "" for role in laws)]
                row += [digits(found.exact[name].value) if name in found.exact else "" for name in measures]
                for e in map(found.estimates.get, measures if simulated else ()):
                    row += [f"{each:.6g}" for each in (e.value, e.low, e.high)] if e else [""] * 3
                table.writerow([*row, "; ".join(_notes(found))])
        return text.getvalue()


def _notes(found: Answer) -> list[str]:
    rough = [f"the {name}'s error is about {each.error:g}" for name, each in found.exact.items() if not each.rigorous]
    short = not all(each.reliable for each in found.estimates.values())
    return [*found.remarks, *rough, *["the run is too short for a 95% interval"] * short]


def sweep(queues: Sequence[Queue], vary: str, tail: str | None, ask: Ask) -> Sweep:
    """`vary` names a symbol of the laws or of the age at which the `tail` is taken, and its values."""
    name, _, rest = vary.partition("=")
    if not (rest.strip() and name.strip() and (symbol := arithmetic(name)).is_Symbol):
        raise InputError(f"a range looks like {_FORMS}, and {vary!r} does not")
    at = None if tail is None else threshold_of(tail)
    symbols = {each for queue in queues for each in queue.symbols} | (set() if at is None else at.free_symbols)
    if symbol.name not in {each.name for each in symbols}:
        raise InputError(f"no law holds {symbol}; write it in place of a number, as in exponential:{symbol}")
    if others := sorted({each.name for each in symbols} - {symbol.name}):
        raise InputError(f"a sweep varies one symbol, and needs numbers for {', '.join(others)}")
    values = _values(rest, whole=any(each.is_integer for each in symbols))
    answers = {queue: list(_answers(queue, at, symbol.name, values, ask)) for queue in queues}
    if not any(each.exact or each.estimates for found in answers.values() for each in found):
        raise InputError(f"no value of {symbol} gives an age: {answers[queues[0]][0].remarks[0]}")
    return Sweep(symbol.name, values, answers)


def _answers(queue: Queue, at: sp.Expr | None, name: str, values: list[sp.Rational], ask: Ask) -> Iterator[Answer]:
    """A range may end at a limit that a law does not take itself, as the rates from 0 to 1 do."""
    nudge = (values[-1] - values[0]) / 10**30
    inside = {values[0]: values[0] + nudge, values[-1]: values[-1] - nudge}
    for value in values:
        try:
            here = Queue(queue.discipline, *(str(law.at({name: value})) for law in queue.laws))
            yield ask(here, None if at is None else by_name(at, {name: value}))
        except InputError as error:
            is_limit = value in inside and _takes(queue, name, inside[value]) and not _takes(queue, name, value)
            if not (is_limit or isinstance(error, Unsettled | TooShort)):
                raise InputError(f"at {name} = {digits(value)}: {error}") from None
            yield Answer(queue, remarks=[str(error)])


def _takes(queue: Queue, name: str, value: sp.Rational) -> bool:
    try:
        for law in queue.laws:
            Law.of(str(law.at({name: value})), continuous=queue.continuous)
    except InputError:
        return False
    return True


def _values(text: str, whole: bool) -> list[sp.Rational]:
    """Both ends count. Without a step, a range has 41 values, or as many as there are where they must be whole.

    >>> _values("0.1:0.5:0.2", False), _values("1..4", True)
    ([1/10, 3/10, 1/2], [1, 2, 3, 4])
    """
    is_range = ":" in text or ".." in text
    parts: list[Any] = [arithmetic(each) for each in re.split(r":|\.\.+" if is_range else ",", text)]
    if not all(each.is_Rational for each in parts) or (is_range and len(parts) > 3):
        raise InputError(f"a range looks like {_FORMS}, in numbers, and {text.strip()!r} does not")
    if not is_range:
        return sorted(set(parts))
    start, end, *steps = parts
    if start >= end:
        raise InputError(f"a range runs upwards, and {text.strip()} does not")
    step = steps[0] if steps else (end - start) / (_POINTS - 1)
    step = sp.ceiling(step) if whole and not steps else step
    if not 0 < step <= end - start:
        raise InputError(f"in FROM:TO:STEP the step must be above 0 and fit in the range, and {digits(step)} does not")
    if (count := int((end - start) / step) + 1) > _MOST_POINTS:
        raise InputError(f"a sweep takes up to {_MOST_POINTS:,} values, and this range has {count:,}")
    return [start + k * step for k in range(count)]
