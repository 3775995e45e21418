"""Reports and snippets, printed from the very expressions that were checked."""

from symaoi.report.diagrams import RestsOn

__all__ = ["RestsOn"]
