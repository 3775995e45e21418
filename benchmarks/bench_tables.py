"""M/M/1/N with blocking, symbolic in both rates, against `sympy.linsolve` on the same equations."""

from measuring import finish, inside, report

SETUP = """
import sympy as sp
from symaoi import AgeModel
from symaoi.kernel.balance import Unknown
from symaoi.prover.outward import outward

lam, mu = sp.symbols("lambda mu")

def model(n):
    ages = [f"x{i}" for i in range(n + 1)]
    rows = [(k, k + 1, lam, ages[: k + 1] + [0] * (n - k)) for k in range(n)]
    rows += [(k, k - 1, mu, ages[1 : k + 1] + [0] * (n + 1 - k)) for k in range(1, n + 1)]
    return AgeModel(time="continuous", ages=ages, given=[lam > 0, mu > 0], transitions=rows)
"""
EQUATIONS = """
system = model(10).system()
x = {each: sp.Symbol("v%d_%d_%d" % each) for each in sorted(system.equations)}
equations = [sum(x[Unknown(0, q)] for q in system.states) - 1]
equations += [outward(own) * x[k] - sum(outward(w) * x[y] for w, y in rest) for k, (own, rest) in sorted(system.equations.items())]
"""

if __name__ == "__main__":
    theirs = inside(SETUP + EQUATIONS, "sp.linsolve(equations, list(x.values()))")
    ten, twenty = (inside(SETUP, f"model({n}).average_age()") for n in (10, 20))
    report("N = 10: linsolve's time over ours, the kernel's check included", theirs / ten, least=25)
    report("our time for N = 20 over linsolve's for N = 10", twenty / theirs, most=1)
    finish()
