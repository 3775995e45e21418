"""`symaoi check` on everything bundled, and on long chains of steps."""

from statistics import median

from measuring import finish, importing_sympy, inside, process, report

CHAIN = """
x = sp.Symbol("x")
d = Derivation("chain", given=x > 0)
last = d.premise("s0", sp.Symbol("a"), "==", x, source="the start")
for i in range(1, {count}):
    last = d.claim(f"s{{i}}", sp.Symbol("a") * (i + 1), "==", x * (i + 1), using=last)
if not all(result.passes() for result in Runner([d]).run().results):
    raise SystemExit(1)
"""

if __name__ == "__main__":
    runs = [(importing_sympy(), process("-m", "symaoi", "check")) for _ in range(5)]
    report("symaoi check: its time over that of importing SymPy", median(run[0] / unit for unit, run in runs), most=10)
    report("symaoi check: peak megabytes", max(run[1] for _, run in runs), most=300)
    setup = "import sympy as sp\nfrom symaoi.derivation import Derivation, Runner"
    pairs = [[inside(setup, CHAIN.format(count=count)) for count in (100, 1000)] for _ in range(5)]
    report("1,000 dependent steps: their time over that of 100", median(long / short for short, long in pairs), most=12)
    finish()
