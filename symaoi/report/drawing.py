"""What all figures share, and saving one so that the same figure gives the same bytes."""

import io
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from symaoi.derivation.chores import Chore

INKS = ("black", "#1f6fb4", "#d98200")  # They differ in lightness too.
CREATOR = "symaoi"
FORMATS = ("pdf", "svg", "png")


def blank(width: float, height: float, layout: Any = "constrained") -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout=layout)


def axes(x: str, y: str, height: float = 3.4) -> tuple[Any, Any]:
    figure = blank(6.2, height)
    return figure, styled(figure.subplots(), x, y)


def styled(plot: Any, x: str, y: str) -> Any:
    plot.set(xlabel=x, ylabel=y)
    plot.grid(color="0.9", linewidth=0.6)
    plot.set_axisbelow(True)
    plot.spines[["top", "right"]].set_visible(False)
    return plot


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """A PDF places each glyph itself, and cutting a font's tables for that down to size takes longer than drawing.

    Matplotlib has no setting for them, so they join those that fontTools drops by default, if it has such a list.
    """
    from fontTools.subset import Options

    dropped = getattr(Options, "_drop_tables_default", [])
    usual = len(dropped)
    try:
        dropped += ["GDEF", "GPOS", "GSUB", "MATH", "kern"]
        yield
    finally:
        del dropped[usual:]


def _is_no_date(record: logging.LogRecord) -> bool:
    """fontTools remarks on the dates in the TeX fonts that come with Matplotlib."""
    return "timestamp" not in record.getMessage()


def rendered(figure: Any, format: str) -> bytes:
    import matplotlib

    metadata = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}[format]
    stream = io.BytesIO()
    logging.getLogger("fontTools.ttLib.tables._h_e_a_d").addFilter(_is_no_date)
    with matplotlib.rc_context({"svg.hashsalt": CREATOR, "pdf.fonttype": 42}), _without_layout_tables():
        figure.savefig(stream, format=format, dpi=200, metadata={"Creator": CREATOR, **metadata})
    return stream.getvalue()


def pdf_and_svg(draw: Callable[[], Any]) -> tuple[bytes, bytes]:
    figure = draw()
    pdf = rendered(figure, "pdf")
    figure.set_layout_engine(None)  # It has been laid out. Any engine, even "none", would have it drawn twice.
    return pdf, rendered(figure, "svg")


class Drawing(Chore[tuple[bytes, bytes]]):
    """A picture's `draw` that another process may call. Its value is the figure as PDF and as SVG."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._draw = partial(function, *arguments)
        super().__init__(partial(pdf_and_svg, self._draw))

    def __call__(self) -> Any:
        return self._draw()


def is_ours(data: bytes) -> bool:
    """Whether `rendered` made this file."""
    marks = (f"/Creator ({CREATOR})", f"<dc:title>{CREATOR}</dc:title>", f"Creator\0{CREATOR}")
    return any(mark.encode() in data for mark in marks)
