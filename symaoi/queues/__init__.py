"""Descriptions of queues, transition tables, and their simulators."""

from symaoi.queues.intervals import Estimate, Simulated
from symaoi.queues.laws import Law
from symaoi.queues.queue import Queue
from symaoi.queues.simulation import simulate

__all__ = ["Estimate", "Law", "Queue", "Simulated", "simulate"]
