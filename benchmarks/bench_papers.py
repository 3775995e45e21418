"""`symaoi check` on a paper with no declarations.

SYMAOI_PAPER names the source of the first paper, and SYMAOI_BOOK the main file of a book, if one is to be timed.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from measuring import ROOT, finish, importing_sympy, process, report, timed

# Six displays, with names of their own in each copy.
SECTION = r"""
\section{Source @}
Updates arrive at rate $\lambda_@$ and are served at rate $\mu$, and $\rho_@ = \lambda_@/\mu < 1$.
The service time $S$ is exponential with rate $\mu$. The backlog has the distribution
\begin{equation} p(n) = (1-\rho_@) \rho_@^n, \quad n \ge 0, \end{equation}
and so the mean
\begin{equation} L_@ = \sum_{n=0}^\infty n p(n) = \frac{\rho_@}{1-\rho_@}. \label{l@} \end{equation}
By Little's law, the delay is
\begin{equation} W_@ = L_@/\lambda_@. \label{w@} \end{equation}
Substituting \eqref{l@} into \eqref{w@} gives
\begin{equation} W_@ = \frac{1}{\mu - \lambda_@}. \end{equation}
The residual service time has the mean
\begin{equation} \frac{\mathbb{E}[S^2]}{2 \mathbb{E}[S]} = \frac{1}{\mu}, \end{equation}
and the peak age is
\begin{equation} A_@ = \frac{1}{\lambda_@} + W_@ = \frac{1}{\mu \rho_@ (1 - \rho_@)}. \end{equation}
"""


def seconds(path: Path) -> float:
    return min(process("-m", "symaoi", "check", str(path))[0] for _ in range(3))


def generated(folder: str, sections: int) -> Path:
    path = Path(folder, f"{sections}.tex")
    path.write_text("".join(SECTION.replace("@", f"{{{i}}}") for i in range(sections)), encoding="utf-8")
    return path


if __name__ == "__main__":
    unit = importing_sympy()
    with tempfile.TemporaryDirectory() as scratch:
        once, ten = (seconds(generated(scratch, sections)) for sections in (10, 100))
    report("a paper of 60 displays: its time over that of importing SymPy", once / unit, most=15)
    report("ten times that text: its time over that of the paper", ten / once, most=12)
    source = Path(os.environ.get("SYMAOI_PAPER", ROOT.parent / "shared/paper/paper.tex")).resolve()
    if source.is_file():
        report("the first paper: its time over that of importing SymPy", seconds(source) / unit, most=15)
    if book := os.environ.get("SYMAOI_BOOK"):
        check = partial(subprocess.run, [sys.executable, "-m", "symaoi", "check", book], capture_output=True)
        report("the book: minutes", timed(check) / 60, most=4)
    finish()
