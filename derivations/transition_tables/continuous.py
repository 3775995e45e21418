"""Continuous time. x0 is the monitor's age, x1 that of the packet in service, x2 that of the one that waits."""

from typing import Any

from sympy import Expr, symbols

from symaoi import AgeModel, Derivation

lam, mu, lam1, lam2 = symbols("lambda mu lambda_1 lambda_2")
rho, rho1 = symbols("rho rho_1")
ONE_SOURCE = [{lam: 1, mu: 2}, {lam: 1, mu: 1}, {lam: 3, mu: 1}]
TWO_SOURCES = [{lam1: 1, lam2: 1, mu: 2}, {lam1: 1, lam2: 2, mu: 1}, {lam1: 3, lam2: 1, mu: 1}]
COSTA = "The queue is that of Costa, Codreanu and Ephremides, IEEE Trans. Inf. Theory, 2016."
YATES = "The queue is that of Yates and Kaul, IEEE Trans. Inf. Theory, 2019."


def queue(id: str, title: str, rows: list[Any], known: Expr, source: str, points: list[Any]) -> Derivation:
    """The steps of one table, and the claim that its average age has the known form."""
    given = [rate > 0 for rate in points[0]]
    d = Derivation(id, title=title, given=given)
    for load, value in ((rho, sum(points[0].keys() - {mu}) / mu), (rho1, lam1 / mu)):
        if known.has(load):
            d.define(f"{id}-{load}", load, value, title="Load")
    model = AgeModel(time="continuous", ages=["x0", "x1", "x2"][: len(rows[0][3])], given=given, transitions=rows)
    average, _ = model.add_to(d, id, source=source, simulate=points)
    d.claim(f"{id}-known", average.lhs, "==", known, using=average, title="The average age in its usual form")
    return d


preemptive = queue(
    "mm1-preemptive", "M/M/1 with preemption",
    [
        (0, 1, lam, ["x0", 0]),
        (1, 1, lam, ["x0", 0]),
        (1, 0, mu, ["x1", 0]),
    ],
    (1 + 1 / rho) / mu,
    "The queue is that of Kaul, Yates and Gruteser, CISS, 2012.", ONE_SOURCE,
)

no_buffer = queue(
    "mm11", "M/M/1/1 with blocking",
    [
        (0, 1, lam, ["x0", 0]),
        (1, 0, mu, ["x1", 0]),
    ],
    1 / lam + 2 / mu - 1 / (lam + mu),
    COSTA, ONE_SOURCE,
)

buffer = [
    (0, 1, lam, ["x0", 0, 0]),
    (1, 0, mu, ["x1", 0, 0]),
    (1, 2, lam, ["x0", "x1", 0]),
    (2, 1, mu, ["x1", "x2", 0]),
]
blocking = queue(
    "mm12", "M/M/1/2 with blocking", buffer,
    1 / lam + 3 / mu - 2 * (lam + mu) / (lam**2 + lam * mu + mu**2),
    COSTA, ONE_SOURCE,
)
replacement = queue(
    "mm12-replacement", "M/M/1/2 with replacement", [*buffer, (2, 2, lam, ["x0", "x1", 0])],
    1 / lam + 2 / mu + lam / (lam + mu) ** 2 + 1 / (lam + mu) - 2 * (lam + mu) / (lam**2 + lam * mu + mu**2),
    COSTA, ONE_SOURCE,
)

# Two sources; the monitor follows the first. The state says whose packets are present, from the server back.
in_service = queue(
    "two-sources-service", "Two sources, preemption in service",
    [
        *[(state, "1", lam1, ["x0", 0]) for state in ("idle", "1", "2")],
        *[(state, "2", lam2, ["x0", 0]) for state in ("idle", "1", "2")],
        ("1", "idle", mu, ["x1", 0]),
        ("2", "idle", mu, ["x0", 0]),
    ],
    (1 + rho) / (mu * rho1),
    YATES, TWO_SOURCES,
)

one, two = ("1", "2"), ("11", "12", "21", "22")
alpha = ((1 + rho + rho**2) ** 2 + 2 * rho**3) / ((1 + rho + rho**2) * (1 + rho) ** 2)
in_waiting = queue(
    "two-sources-waiting", "Two sources, preemption in waiting",
    [
        ("idle", "1", lam1, ["x0", 0, 0]),
        ("idle", "2", lam2, ["x0", 0, 0]),
        *[(state, state[0] + "1", lam1, ["x0", "x1", 0]) for state in one + two],
        *[(state, state[0] + "2", lam2, ["x0", "x1", 0]) for state in one + two],
        *[(state, state[1:] or "idle", mu, ["x1" if state[0] == "1" else "x0", "x2", 0]) for state in one + two],
    ],
    alpha / mu + (1 + rho + rho**2) / (mu * rho1 * (1 + rho)),
    YATES, TWO_SOURCES,
)
