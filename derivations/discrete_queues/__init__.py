"""V. Tripathi, R. Talak and E. Modiano, "Age of Information for Discrete Time Queues" (arXiv 1901.10463)."""

# The order in which reports show the files.
__all__ = [
    "section2", "fcfs", "appendix_a", "theorem1", "appendix_b", "theorem2", "theorem3", "theorem4", "special_cases",
]
