"""The simulator against Ciw, its memory, and exact ages of a long listed law."""

import ciw
from measuring import finish, importing_sympy, inside, process, report, timed

from symaoi.queues import Queue, simulate

SLOTS = 3 * 10**7
QUEUES = {
    "Geo/Geo/1": Queue("fcfs", "geometric:3/10", "geometric:3/4"),
    "FCFS with vacations": Queue("fcfs", "geometric:3/10", "geometric:3/4", "uniform:1,7"),
    "FCFS with a listed law": Queue("fcfs", "geometric:1/5", "pmf:1=1/2,4=1/2"),
    "LCFS": Queue("lcfs", "geometric:3/10", "geometric:1/2"),
    "G/G/inf": Queue("infinite", "geometric:3/10", "geometric:1/2"),
}


def ciw_rate() -> float:
    laws = {"arrival_distributions": [ciw.dists.Geometric(0.3)], "service_distributions": [ciw.dists.Geometric(0.75)]}
    ciw.seed(0)
    run = ciw.Simulation(ciw.create_network(number_of_servers=[1], **laws))
    seconds = timed(lambda: run.simulate_until_max_time(200_000))
    return len(run.get_all_records()) / seconds


if __name__ == "__main__":
    theirs = ciw_rate()
    for name, queue in QUEUES.items():
        ours = SLOTS / float(queue.arrivals.mean) / timed(lambda: simulate(queue, slots=SLOTS))  # noqa: B023
        report(
            f"{name}: packets a second over Ciw's on Geo/Geo/1", ours / theirs, least=100 if name == "Geo/Geo/1" else 20
        )
    command = (
        "-m symaoi age fcfs --arrivals geometric:3/10 --service geometric:3/4 --vacation uniform:1,7 --simulate --slots"
    )
    small, large = (process(*command.split(), slots)[1] for slots in ("1e7", "1e8"))
    report("peak megabytes at 10^8 slots", large, most=300)
    report("peak memory at 10^8 slots over that at 10^7", large / small, most=1.05)
    unit, law = importing_sympy(), "pmf:" + ",".join(f"{k}={k}/500500" for k in range(1, 1001))
    for kind, arrivals in (
        ("fcfs", "geometric:1/1000"),
        ("lcfs", law),
        ("infinite", "geometric:1/100"),
        ("infinite", law),
    ):
        seconds = inside(
            "from symaoi.ages import ages\nfrom symaoi.queues import Queue",
            f"ages(Queue({kind!r}, {arrivals!r}, {law!r}))",
        )
        report(f"{kind}, 1,000 points, arrivals {arrivals[:3]}: time over importing SymPy", seconds / unit, most=3)
    finish()
