"""The law of an age, held as its transform."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq

from symaoi.errors import InputError
from symaoi.inversion import poles
from symaoi.inversion.balls import Value, decimal, fraction, is_rational
from symaoi.inversion.expansion import Expansion, TooCostly
from symaoi.inversion.slots import Slots
from symaoi.queues.queue import sawtooth_level, share_of, threshold_of

_MOST_ORDER = 100


class Distribution:
    """The stationary law of an age. `transform` is E[z^A] in slots and E[exp(-sA)] in continuous time.

    In slots, `transform` is that of the age at the start of a slot, and the results follow `convention`.
    In continuous time the age is known to stay above `least`.
    A result is a `Value`: exact where it can be, and else a decimal with its error.

    >>> s = sp.Symbol("s")
    >>> law = Distribution(2 / (s + 2), s, slotted=False)
    >>> law.tail(3).value, law.quantile("50%").value
    (exp(-6), 0.346573590279973)
    """

    def __init__(
        self, transform: sp.Expr, point: sp.Symbol, *, slotted: bool, convention: str = "slot-start", least: Any = 0
    ) -> None:
        self.transform, self.point, self.slotted, self.convention = transform, point, slotted, convention
        self.symbols, self.least = transform.free_symbols - {point}, least
        self._expansion: Expansion | None = None

    def tail(self, at: Any) -> Value:
        """P[A > at]. A closed form in symbols has no value where two of its exponents meet; take its limit there."""
        at = threshold_of(at, self.symbols)
        if self.slotted:
            return self._slotted_tail(at)
        if (at - self.least).is_nonpositive:
            return Value(sp.S.One)
        symbolic = self.symbols or at.free_symbols
        if self._is_rational:
            simplest = self._of_tail if self.symbols else self._poles.simplest
            if simplest is not None and (found := poles.closed_form(simplest, self.point, at)) is not None:
                return Value(found)
        if symbolic:
            raise InputError("this tail has no closed form in symbols; give numbers")
        return decimal(*self._enclosure(fraction(at)))

    def quantile(self, share: Any) -> Value:
        """The least x with P[A ≤ x] ≥ share."""
        rest = 1 - share_of(share)
        self._needs_numbers("a quantile")
        if not self.slotted:
            return self._crossing(fraction(rest))
        slot = self._first_slot(rest)
        if self.convention != "sawtooth":
            return Value(sp.Integer(slot + (self.convention == "slot-end")))
        before, after = (self._slot_tail(each) for each in (slot - 1, slot))
        exact = slot + (before.value - rest) / (before.value - after.value)
        if not (before.error or after.error):
            return Value(exact)
        with ctx.workprec(160):
            high, low = (self._slots.enclosure(each) for each in (slot - 1, slot))
            return decimal(slot + (high - fraction(rest)) / (high - low))

    def curve(self, down_to: float = 1e-3) -> tuple[list[float], list[float]]:
        """Ages and their tails, from the last age with the tail 1 until it is `down_to`, well enough to draw."""
        self._needs_numbers("a figure")
        rest = sp.Rational(str(down_to))
        if self.slotted:
            last = self._first_slot(rest)
            slots = [-1, *sorted({last * i // 150 for i in range(151)})]
            tails = [float(self._slots.enclosure(each)) for each in slots]
            return [each + float(self.convention != "slot-start") for each in slots], tails
        rough = self._poles.enclosure if self._is_rational else lambda time: self._fourier.enclosure(time, 1024)
        _, end = _narrowed(lambda time: rough(time).mid() > down_to, 8)
        times = [end * fmpq(i, 200) for i in range(1, 201)]
        return [0.0, *map(float, times)], [1.0, *(float(rough(each)) for each in times)]

    def figure(self) -> Any:
        """A Matplotlib figure of the age's density or masses, and of its tail."""
        from symaoi.inversion.drawing import panels

        return panels(*self.curve(), self.convention if self.slotted else None)

    def _needs_numbers(self, what: str) -> None:
        if self.symbols:
            raise InputError(f"{what} needs numbers for {', '.join(sorted(map(str, self.symbols)))}")

    # In slots.

    @cached_property
    def _slots(self) -> Slots:
        return Slots(self.transform, self.point)

    def _slot_tail(self, slot: int) -> Value:
        return self._slots.tail(slot) if slot >= 0 else Value(sp.S.One)

    def _slotted_tail(self, at: sp.Expr) -> Value:
        whole, part = divmod(sawtooth_level(at, self.convention), 1)
        parts = [(weight, slot) for weight, slot in ((1 - part, int(whole) - 1), (part, int(whole))) if weight]
        values = [self._slot_tail(slot) for _, slot in parts]
        if not any(each.error for each in values):
            return Value(sp.Add(*(weight * each.value for (weight, _), each in zip(parts, values))))
        with ctx.workprec(160):
            return decimal(sum(fraction(weight) * self._slots.enclosure(slot) for weight, slot in parts))

    def _first_slot(self, rest: sp.Rational) -> int:
        """The first slot whose tail is at most `rest`."""

        def above(slot: int) -> bool:
            with ctx.workprec(160):
                gap = self._slots.enclosure(slot) - fraction(rest)
            if gap.contains(0) and (exact := self._slots.tail(slot)).error:
                raise InputError(f"the tail at {slot} is too close to {rest} to tell; change the share a little")
            return bool(exact.value > rest if gap.contains(0) else gap > 0)

        low, high = -1, 1
        while above(high):
            low, high = high, 4 * high
            if high > 10**15:
                raise InputError("this quantile lies too far out to find")
        while high - low > 1:
            low, high = (half, high) if above(half := (low + high) // 2) else (low, half)
        return high

    # In continuous time.

    @cached_property
    def _of_tail(self) -> sp.Expr:
        return (1 - self.transform) / self.point

    @cached_property
    def _is_rational(self) -> bool:
        """Whether the transform is a ratio of polynomials, with few enough poles to find them all."""
        orders = [abs(each.exp) for each in self.transform.atoms(sp.Pow)]
        return is_rational(self.transform) and max(orders, default=0) <= _MOST_ORDER

    @cached_property
    def _poles(self) -> poles.Poles:
        return poles.Poles(self._of_tail, self.point)

    @cached_property
    def _fourier(self) -> Any:
        from symaoi.inversion.fourier import Fourier

        return Fourier(self._of_tail, self.point)

    def _enclosure(self, time: Any) -> tuple[Any, bool]:
        """A ball for the tail, and whether it is sure to hold it."""
        if self._is_rational:
            return self._poles.enclosure(time), True
        if not (self._expansion and time <= self._expansion.horizon):
            with suppress(TooCostly):
                self._expansion = Expansion(self._of_tail, self.point, time)
        if self._expansion and time <= self._expansion.horizon:
            ball = self._expansion.enclosure(time)
            if ball.rad() < 1e-12:
                return ball, True
        return self._fourier.enclosure(time), False

    def _crossing(self, rest: Any) -> Value:
        """Where the tail, which never rises, passes `rest`: between a time surely before and one surely after."""
        rigorous, enclose = True, self._poles.enclosure if self._is_rational else self._fourier.enclosure
        if not self._is_rational:
            _, end = _narrowed(lambda time: self._fourier.enclosure(time, 1024).mid() > max(rest, fmpq(1, 10**8)), 6)
            for _ in range(8):
                ball, rigorous = self._enclosure(end := end * fmpq(9, 8))
                if ball < rest:
                    break
            if not rigorous and min(rest, 1 - rest) < fmpq(1, 10**9):
                raise InputError("this tail is known to about nine decimals, too few for a share so near to 0 or 1")
            if not ball < rest:
                raise InputError("this quantile lies too far out to find")
            if rigorous and self._expansion:
                enclose = _up_to(end, self._expansion.enclosure)
        steps = 60 if rigorous else 30
        with ctx.workprec(160):
            low, _ = _narrowed(lambda time: enclose(time) > rest, steps)
            _, high = _narrowed(lambda time: not enclose(time) < rest, steps)
            return decimal(arb(low).union(arb(high)), rigorous)


def _up_to(end: Any, enclose: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The tail at `end` is known to be below the share, so it may stand for those beyond."""
    return lambda time: enclose(min(time, end))


def _narrowed(is_early: Callable[[Any], bool], steps: int) -> tuple[Any, Any]:
    """An early time and a late one, whose ratio is within 2^-steps of 1."""
    high = fmpq(1)
    for _ in range(1000):
        if is_early(high):
            high *= 2
        elif not is_early(high / 2):
            high /= 2
        else:
            break
    else:
        raise InputError("this quantile lies too far out to find")
    low = high / 2
    for _ in range(steps):
        low, high = (half, high) if is_early(half := (low + high) / 2) else (low, half)
    return low, high
