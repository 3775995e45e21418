"""Derivations of a few steps, in which a law or a hypothesis has to travel with a name or a citation."""

from dataclasses import replace

import sympy as sp

from symaoi import (
    Derivation,
    E,
    Exponential,
    Gamma,
    Independent,
    InputError,
    P,
    Poisson,
    RandomSum,
    Uniform,
    Var,
    closed_form,
    laplace,
    positive_part,
)
from symaoi.derivation import Runner
from worlds.chance import claims, names
from worlds.chance.judging import Case, judge
from worlds.chance.names import CONTINUOUS, DISCRETE, N0, PARETO, A, N, S, V, W, X, Y, lam, mu, rho, s, t, text


class Script:
    """Derivations, and the code that states them. `meaning` is what the hidden model makes of their names."""

    def __init__(self, tally, meaning=None):
        self.tally, self.meaning, self.lines, self.parts, self.derivations = tally, meaning or {}, [], [], []

    def derivation(self, given, model=()):
        self.name, self.given = f"d{len(self.derivations)}", list(given)
        self.derivations.append(Derivation(self.name, given=given, model=model, time_limit=claims.TIME_LIMIT))
        self.lines.append(
            f'{self.name} = Derivation("{self.name}", given={text(self.given)}, model={text(list(model))})'
        )
        self.parts += [*given, *model]

    def state(self, method, *arguments, using=(), where=None, **options):
        label = f"s{len(self.lines)}"
        shown = [repr(each) if isinstance(each, str) else text(each) for each in (label, *arguments)]
        shown += [f"{key}={value!r}" if key == "source" else f"{key}={text(value)}" for key, value in options.items()]
        if using:
            shown.append(f"using=[{', '.join(each.id + f'.where({text(where)})' * bool(where) for each in using)}]")
            options["using"] = [each.where(where) if where else each for each in using]
        step = getattr(self.derivations[-1], method)(label, *arguments, **options)
        self.lines.append(f"{label} = {self.name}.{method}({', '.join(shown)})")
        self.parts += [each for each in (*arguments, *(where or {}).values()) if not isinstance(each, str)]
        return step

    def claim(self, kind, lhs, relation, rhs, *using, where=None, is_pinned=True):
        """States a claim and judges the verdict. Returns the step if it is proved.

        `is_pinned` says that the steps in `using` leave no other model than the hidden one.
        """
        step = self.state("claim", lhs, relation, rhs, using=using, where=where)
        verdict = claims.answer(lambda: Runner(self.derivations).result(step).verdicts[0])
        listed = ", ".join(f"d{i}" for i in range(len(self.derivations)))
        source = claims.declarations(*self.parts) + "; ".join([*self.lines, f"Runner([{listed}]).result({step.id})"])
        left, right, *given = (sp.S(each).xreplace(self.meaning) for each in (lhs, rhs, *self.given))
        verdict = replace(verdict, denominators=[each.xreplace(self.meaning) for each in verdict.denominators])
        case = Case(kind, left, relation, right, given, source)
        judge(case, verdict, self.tally, with_witness=is_pinned and not verdict.reason)
        return step if verdict.status in ("proved", "conditional") else None


def _truth(rng):
    """(left side, relation, right side, hypotheses) of a claim that is often true."""
    if rng.random() < 0.5:
        _, e, given = claims.problem(rng)
        found = claims.answer(lambda: closed_form(e, given=given, time_limit=claims.TIME_LIMIT))
        if found.status in ("proved", "conditional"):
            return e, "==", found.claim.rhs, given
    return claims.identity(rng)[1:]


def _instance(rng, script):
    """A proved step is cited for another law or value, or with fewer hypotheses."""
    lhs, relation, rhs, given = _truth(rng)
    script.derivation(given)
    if not (general := script.claim("general step", lhs, relation, rhs)):
        return
    drawn = names.variables(lhs, rhs)
    options = [
        {},
        *({old: new} for old, new in ((mu, lam), (lam, 2 * mu), (t, 0), (t, t - 1), (s, -s)) if lhs.has(old)),
    ]
    for old in (each for each in drawn if not each.args):
        options += [
            {old: new} for new in (S, V, N0, PARETO, *drawn, *rng.sample(CONTINUOUS + DISCRETE, 3)) if new != old
        ]
    for values in rng.sample(options, min(3, len(options))):
        left, right = (sp.S(side.xreplace(values)) for side in (lhs, rhs))
        if right.has(sp.nan, sp.zoo):
            continue
        kept = [each for each in given if not isinstance(each, Independent) and not each.has(*values)]
        hypotheses = list(dict.fromkeys(kept + names.hypotheses(left, right)))
        if not values or rng.random() < 0.2:
            hypotheses = [each for each in hypotheses if not isinstance(each, Independent)]
        script.derivation(hypotheses)
        script.claim("where" if values else "foreign", left, relation, right, general, where=values)


def _about(rng, y):
    options = [E(y), E(y**2), Var(y), laplace(y, s), P(y > t), P(y > 0), E(y, given=y > t), E(X * y), P(y < Y)]
    return rng.choice(options)


def _value_and_slips(rng, script, kind, lhs, using):
    """The closed form of what a name stands for, claimed of the name; then a near miss."""
    e = lhs.xreplace(script.meaning)
    if (right := claims.closed_form(script.tally, kind, e, script.given)) is not None:
        script.claim(kind, lhs, "==", right, *using)
        script.claim(f"{kind}, slip", lhs, rng.choice(["==", "<", ">="]), right * rng.choice([1, 2, lam]), *using)


def _made_variable(rng, script):
    """A variable is defined from others, or a premise gives it outcome by outcome."""
    y = rng.choice([S, S, Y, names.U, names.F])
    value = rng.choice([positive_part(y - X), y + X, sp.Min(y, X), sp.Max(y, t), 2 * y, positive_part(y - t)])
    script.meaning, is_defined, lhs = {W: value}, rng.random() < 0.5, _about(rng, W)
    script.derivation(names.hypotheses(value, lhs.xreplace(script.meaning)), model=[] if is_defined else [W])
    made = script.state("define", W, value) if is_defined else script.state("premise", W, "==", value, source="Model.")
    _value_and_slips(rng, script, "defined variable" if is_defined else "variable of a model", lhs, [made])
    script.claim("made, yet independent", E(W * y), "==", E(W) * E(y), made)


def _named_rate(rng, script):
    """A law's parameter is a defined name, which must move under a derivative."""
    script.meaning = {rho: rng.choice([lam / mu, lam + mu, 2 * lam])}
    y = rng.choice([Exponential("Q", rho), Poisson("Q", rho), Uniform("Q", 0, rho), Gamma("Q", rho, mu)])
    lhs = rng.choice([E(y), E(y**2), Var(y), laplace(y, s)])
    script.derivation(names.hypotheses(lhs, lam + mu))
    made = script.state("define", rho, script.meaning[rho])
    _value_and_slips(rng, script, "named rate", rng.choice([lhs, sp.Derivative(lhs, lam)]), [made])
    script.claim("named rate, held still", sp.Derivative(lhs, lam), "==", 0, made)


def _transform_given(rng, script):
    """A premise gives a variable's Laplace transform, for all s from 0 on."""
    hidden, formula = rng.choice([(X, lam / (lam + s)), (X + Y, lam * mu / ((lam + s) * (mu + s)))])
    script.meaning = {W: hidden}
    script.derivation([lam > 0, mu > 0, Independent(X, Y)], model=[W])
    known = script.state("premise", laplace(W, s), "==", formula, for_all=s, given=[s >= 0], source="Model.")
    lhs = rng.choice([E(W), E(W**2), Var(W), laplace(W, mu), laplace(W, mu, 1)])
    _value_and_slips(rng, script, "transform given", lhs, [known])
    script.claim("transform out of range", laplace(W, -mu), "==", formula.xreplace({s: -mu}), known, is_pinned=False)


def _mean_only(rng, script):
    """A premise gives a mean, which says nothing of the law."""
    y, count = rng.choice([S, X, names.U]), rng.choice([N, names.K])
    script.meaning = {W: y + 1, A: E(count) * E(y)}
    script.derivation(names.hypotheses(y, count), model=[W, A])
    mean = script.state("premise", E(W), "==", E(y) + 1, source="Model.")
    total = script.state("premise", A, "==", E(RandomSum(y, count)), source="Model.")
    options = [
        (E(2 * W + y), "==", 3 * E(y) + 2, mean),
        (Var(W), "==", 2 * Var(y), mean),
        (E(W * y), "==", E(W) * E(y), mean),
        (A, "==", E(count) * (E(W) - 1), mean, total),
        (A, ">=", E(y), total),
    ]
    for option in rng.sample(options, 2):
        script.claim("mean only", *option, is_pinned=False)


def play(rng, tally):
    scenes = [*[_instance] * 6, _made_variable, _made_variable, _named_rate, _transform_given, _mean_only]
    try:
        rng.choice(scenes)(rng, Script(tally))
    except InputError as error:  # Such as a law that a replacement has made impossible.
        tally.refusals[error.cause] += 1
