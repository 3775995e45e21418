"""Asking z3, in contexts and threads of our own.

No setting of the process changes, and z3 never takes over Ctrl-C. The caller only waits, so it can stop at once,
even where z3 is slow to. But waking a thread takes longer than most questions do, so the caller gives a small one a
brief try itself.
"""

import os
import re
import threading
import time
from contextlib import suppress
from fractions import Fraction
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import z3

from symaoi.kernel.refusals import time_left

_STEEP = re.compile(r"( \w+)\1{100}")  # Such a power takes z3 minutes to factorise, and it cannot be stopped meanwhile.
_LARGE = re.compile(r"\d{11}")
_BRIEFLY = 3000  # Units of work, which on a small question take milliseconds.
_DIGITS = 150  # To which an irrational value is rounded.


class Question(NamedTuple):
    """`script` is SMT-LIB that only declares and asserts. `effort` is in z3's units of work.

    `declarations` may stand apart from it, one command each. Those are read once and kept, so a name keeps its sort.
    """

    script: str
    integers: bool
    effort: int
    values: bool = False
    declarations: tuple[str, ...] = ()
    degree: int | None = None  # The highest of its polynomials, if that is known.

    @property
    def is_small(self) -> bool:
        """On others, z3 may work long without counting it: with algebraic numbers, or with products of integers."""
        low = self.degree is not None and self.degree <= (1 if self.integers else 7)
        return low and len(self.script) <= 1500 and not _LARGE.search(self.script)


class Answer(NamedTuple):
    """`values` is a solution, by name, if one was asked for and found. With neither field set, z3 gave up."""

    unsatisfiable: bool = False
    values: dict[str, Fraction] | None = None


class _Parser:
    """Making one of z3's parsers takes longer than most questions do, so it is used for many."""

    def __init__(self, context: Any) -> None:
        self._parser = z3.ParserContext(context)
        self._declared: set[str] = set()

    def formulas(self, question: Question) -> Any:
        new = [each for each in question.declarations if each not in self._declared]
        self._declared.update(new)
        return self._parser.from_string("".join(new) + question.script)


class _Worker:
    """One z3 context, with a thread to use it in."""

    def __init__(self) -> None:
        self.questions: SimpleQueue[Question | None] = SimpleQueue()
        self.answers: SimpleQueue[Answer | Exception] = SimpleQueue()
        self._context: Any = None
        self._solvers: dict[tuple[bool, int, bool], Any] = {}
        self._kept: _Parser | None = None
        self._thread = threading.Thread(target=self._serve, name="symaoi-z3", daemon=True)
        self._thread.start()

    def _serve(self) -> None:
        while question := self.questions.get():
            try:
                self.answers.put(self._answer(question) or Answer())
            except Exception as error:
                self.answers.put(error)

    def at_once(self, question: Question) -> Answer | None:
        """In the caller's thread, if the question is small and z3 needs little work."""
        small = question.is_small and question.effort > _BRIEFLY
        return self._answer(question._replace(effort=_BRIEFLY)) if small else None

    def _solver(self, question: Question) -> Any:
        key = integers, effort, steep = question.integers, question.effort, bool(_STEEP.search(question.script))
        if key not in self._solvers:
            context = self._context = self._context or z3.Context()
            if integers:
                solver = z3.SimpleSolver(ctx=context)
            else:
                nlsat = z3.With(z3.Tactic("nlsat", context), factor=False) if steep else "nlsat"
                solver = z3.Then("simplify", "tseitin-cnf", nlsat, ctx=context).solver()
            solver.set(rlimit=effort, ctrl_c=False)
            self._solvers[key] = solver
        return self._solvers[key]

    def _parser(self, question: Question) -> _Parser:
        if not question.declarations:
            return _Parser(self._context)
        self._kept = self._kept or _Parser(self._context)
        return self._kept

    def _answer(self, question: Question) -> Answer | None:
        """None if z3 gives up."""
        solver = self._solver(question)
        context, formulas = self._context.ref(), self._parser(question).formulas(question)
        solver.push()
        for i in range(len(formulas)):  # `add` is several times slower.
            z3.Z3_solver_assert(context, solver.solver, z3.Z3_ast_vector_get(context, formulas.vector, i))
        result, values = solver.check(), None
        if question.values and result == z3.sat:
            model = solver.model()
            values = {each.name(): _number(model[each]) for each in model if not each.arity() and z3.is_arith(each())}
        solver.pop()
        return None if result == z3.unknown else Answer(result == z3.unsat, values)

    def dismiss(self) -> None:
        """End the thread, without waiting for it."""
        self.questions.put(None)
        threading.Thread(target=self._interrupt, daemon=True).start()

    def _interrupt(self) -> None:
        while self._thread.is_alive():  # z3 misses an interruption that comes before it starts.
            if self._context:
                with suppress(z3.Z3Exception):
                    self._context.interrupt()
            self._thread.join(0.05)


def _number(value: Any) -> Fraction:
    return Fraction((value.approx(_DIGITS) if z3.is_algebraic_value(value) else value).as_string())


_idle: list[_Worker] = []
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)  # Threads do not survive a fork.


def ask(question: Question, patience: float) -> Answer:
    """z3's answer, or none after `patience` seconds."""
    time_left()
    try:
        worker = _idle.pop()
    except IndexError:
        worker = _Worker()
    answer: Answer | Exception | None = None
    end = time.monotonic() + patience
    try:
        if (answer := worker.at_once(question)) is None:
            worker.questions.put(question)
        while answer is None and time.monotonic() < end:
            with suppress(Empty):
                answer = worker.answers.get(timeout=min(time_left(), 0.05))
    except z3.Z3Exception as error:
        answer = error
    finally:
        if isinstance(answer, Answer):
            _idle.append(worker)
        else:
            worker.dismiss()
    if isinstance(answer, Exception) and not isinstance(answer, z3.Z3Exception):
        raise answer
    return answer if isinstance(answer, Answer) else Answer()
