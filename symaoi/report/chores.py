"""What a second core can do for a report while the steps are still being checked."""

from collections.abc import Sequence

from symaoi.derivation import Result, Step
from symaoi.derivation.chores import Chore
from symaoi.derivation.exhibits import Foreseen
from symaoi.derivation.relay import Relay
from symaoi.report.drawing import Drawing


def foreseen(steps: Sequence[Step], *, drawn: bool = True) -> list[Chore]:
    """The simulations and pictures, which need no verdict.

    The pictures come last. A second process starts there, and with luck is the only one to import Matplotlib.
    """
    exhibits = [(each, step) for step in steps for each in step.exhibits if isinstance(each, Foreseen)]
    found = [chore for each, step in exhibits for chore in each.chores(step) if drawn or not isinstance(chore, Drawing)]
    return sorted(found, key=lambda chore: isinstance(chore, Drawing))


def add_explanation(relay: Relay, result: Result) -> None:
    """It may refer to the step itself, and to those that it uses."""
    relay.add(result.explaining, [each.step for each in (result, *result.uses)])


def explain_soon(relay: Relay, result: Result) -> None:
    """Have a step explained on the second core, once that is free."""
    add_explanation(relay, result)
    relay.pass_on()
