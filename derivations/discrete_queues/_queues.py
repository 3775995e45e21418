"""The queues on which reports hold the formulas against the simulator."""

from symaoi.queues import Queue

FCFS = [
    Queue("fcfs", "geometric:1/2", "deterministic:1"),
    Queue("fcfs", "geometric:3/10", "geometric:3/4"),
    Queue("fcfs", "geometric:1/5", "pmf:1=1/2,4=1/2"),
]
VACATIONS = [
    Queue("fcfs", "geometric:1/2", "deterministic:1", "deterministic:1"),
    Queue("fcfs", "geometric:3/10", "geometric:3/4", "uniform:1,7"),
    Queue("fcfs", "geometric:1/4", "deterministic:1", "pmf:1=9/10,61=1/10"),
]
CONSTANT = [
    Queue("fcfs", "geometric:3/10", service, f"deterministic:{v}")
    for service, v in (("geometric:3/4", 4), ("deterministic:2", 2), ("uniform:1,3", 7))
]
_LAWS = [
    ("geometric:3/10", "geometric:1/2"),
    ("pmf:1=1/2,3=1/2", "pmf:1=1/4,2=1/4,5=1/2"),
    ("uniform:1,5", "uniform:1,6"),
]
LCFS, INFINITE = ([Queue(kind, *laws) for laws in _LAWS] for kind in ("lcfs", "infinite"))

_RATES = [("3/10", "3/4"), ("1/5", "2/5"), ("1/2", "9/10")]
GEO_GEO = [Queue("fcfs", f"geometric:{a}", f"geometric:{b}") for a, b in _RATES]
PREEMPTIVE = [Queue("lcfs", each.arrivals, each.service) for each in GEO_GEO]
GEO_D = [Queue("fcfs", f"geometric:{a}", f"deterministic:{n}") for a, n in (("1/2", 1), ("1/4", 3), ("1/20", 8))]

# Short slots, for the continuous-time limits.
FINE = [Queue("fcfs", "geometric:1/2000", law) for law in ("geometric:1/1000", "deterministic:1000", "uniform:1,1999")]
FINE_GEO = [Queue("fcfs", "geometric:1/2000", f"geometric:1/{mean}") for mean in (500, 1000, 1400)]
