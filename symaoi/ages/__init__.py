"""Exact ages of a given queue, from the formulas that the bundled derivations prove."""

from symaoi.ages.exact import Ages, ages
from symaoi.ages.exhibits import SamplePath, Simulation, VacationCurves
from symaoi.ages.optimum import Optimum, best_rate

__all__ = ["Ages", "Optimum", "SamplePath", "Simulation", "VacationCurves", "ages", "best_rate"]
