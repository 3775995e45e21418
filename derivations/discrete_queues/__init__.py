"""V. Tripathi, R. Talak and E. Modiano, "Age of Information for Discrete Time Queues" (arXiv 1901.10463)."""
