"""Ages from a table of transitions and age resets, by the method of stochastic hybrid systems."""

from symaoi.tables.model import AgeModel

__all__ = ["AgeModel"]
