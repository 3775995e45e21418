"""Queues with finite buffers or several sources, each from its table of transitions."""

__all__ = ["continuous", "discrete"]
