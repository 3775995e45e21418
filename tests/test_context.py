"""Papers with no declarations: what is taken from the text, and when a link is a slip."""

import json

import pytest
from claim_cases import CASES
from sympy.core.cache import clear_cache

from symaoi.tex.context.checking import Checker

FOLDER = CASES / "papers"
EXPECTED = json.loads((FOLDER / "expect.json").read_text(encoding="utf-8"))
ACCEPTED = {"proved", "conditional"}


@pytest.fixture
def steps(cli, tmp_path):
    """The JSON of each link. In the text, [[ and ]] stand around a numbered display."""

    def run(text):
        source = text.replace("[[", r"\begin{equation}").replace("]]", r"\end{equation}")
        (tmp_path / "paper.tex").write_text(source)
        return json.loads(cli("check", "paper.tex", "--json").out)["steps"]

    return run


@pytest.fixture
def last(steps):
    """The status of the last link, or `conflict`."""
    return lambda text: "conflict" if (step := steps(text)[-1])["conflicts"] else step["status"]


@pytest.mark.parametrize("file", EXPECTED)
def test_case(cli, file):
    found = json.loads(cli("check", FOLDER / file, "--json").out)["steps"]
    for label, expected in EXPECTED[file].items():
        seen = {step["status"] for step in found if step["label"] == label}
        assert not (seen and seen <= ACCEPTED) if expected == "refuted" else "refuted" not in seen, label
        if expected != "not-refuted":
            assert seen & (ACCEPTED if expected == "proved" else {"refuted"}), label


SERIES = r"[[ \sum_{k=0}^\infty x^k = \frac{1}{1-x} ]]"
RACE = r"[[ \Pr[S < X] = \frac{\mu}{\lambda + \mu} ]]"
PRODUCT = r"[[ \mathbb{E}[XS] = \mathbb{E}[X] \mathbb{E}[S] ]]"
WHOLE = r"[[ \lfloor m \rfloor = m ]]"


@pytest.mark.parametrize(
    "text",
    [
        rf"Fix $x \in (0, 1)$. Then {SERIES}",
        rf"We have {SERIES} where $|x| < 1$.",
        rf"We have {SERIES} Here $0 < x < 1$.",
        rf"Let $x$ be positive, and assume that $x < 1$. {SERIES}",
        rf"Let $m$ be a nonnegative integer. {WHOLE}",
        rf"There $m$ denotes the number of sources. {WHOLE}",
        rf"Assume that $X$ and $S$ are independent. {PRODUCT}",
        rf"The gap $X$ is independent of the service time $S$. {PRODUCT}",
        rf"Let $X \sim \mathrm{{Exp}}(\lambda)$ and $S \sim \mathrm{{Exp}}(\mu)$, with $X \perp S$. {RACE}",
        rf"$X$ is exponential with mean $1/\lambda$, $S$ is exponential with rate $\mu$, and $X \perp S$. {RACE}",
        r"Let $\rho$ denote $\lambda/\mu$, with $\mu > 0$. [[ \mu \rho = \lambda ]]",
        r"Let $\mu > 0$. The delay $S$ has mean $1/\mu$. [[ \mathbb{E}[2S + 1] = 1 + 2/\mu ]]",
        r"Let $\mu > 0$. Then [[ \mu \rho = \lambda, \quad \rho = \lambda/\mu ]] [[ \mu \rho^2 = \lambda \rho ]]",
        r"Let $a = 2b$. Now let $a = 3b$. [[ a + b = 4b ]]",
        r"Let $a = 2b$ [[ c = 5b \label{c} ]] [[ c = 7b ]] By \eqref{c}, [[ a + c = 7b ]]",
        r"[[ f(x) = x^2 ]] Hence [[ f(a + 1) - f(a) = 2a + 1 ]]",
        r"[[ p_n = 2^n p_0 ]] Hence [[ p_3 = 4 p_1 ]]",
        r"[[ 2 \mathbb{E}[\text{age} \star] + a = a + \mathbb{E}[\text{age} \star] \cdot 2 ]]",
        r"[[ (a + 1)^2 = \clubsuit = a^2 + 2a + 1 ]]",
        rf"$X$ and $S$ are independent and exponential with rates $\lambda$ and $\mu$, respectively. {RACE}",
        rf"Let $S$ be exponential with rate $\mu$, independent of $X$. {PRODUCT}",
        r"Let $u(t) \in \{0, 1\}$ and [[ A(t+1) = A(t) (1 - u(t)) ]] Hence [[ A(t+1)^2 = A(t)^2 (1 - u(t)) ]]",
        r"Let $Q_t \ge 0$ and $b_t \ge 0$. [[ Q_{t+1} = [Q_t - b_t]^+ ]] Hence [[ Q_{t+1} \le Q_t ]]",
        r"Let $b > 0$ and $M(s) = b/(b - s)$. [[ \frac{d}{ds} M(0) = 1/b ]]",
        r"\begin{lemma} Let $a = b$. Then all is well. \end{lemma} \begin{proof} [[ a + b = 2b ]] \end{proof}",
        r"\begin{lemma}\label{t} Let $x > 1$. \end{lemma} \begin{lemma} Let $x < 1$. \end{lemma}"
        r" \section{Proof of Lemma \ref{t}} [[ \max(x, 1) = x ]]",
        r"\begin{lemma}\label{t} [[ D = 2a ]] \end{lemma} [[ D = 3a ]] By Lemma \ref{t}, [[ D + a = 3a ]]",
        r"Let $S$ be exponential with rate $b$. With periodic arrivals, [[ E[S] = 1/b ]]",
        rf"There are two times $X$ and $S$, which are independent. {PRODUCT}",
        rf"The time $S \sim \mathrm{{Exp}}(\mu)$ is independent of $X$. {PRODUCT}",
        r"Let $Y$ be the cycle, with mean $m > 0$ and variance $v$. [[ E[Y^2] = v + m^2 ]]",
        r"Denote by $f(n)$ the pmf of the delay on $n = 0, 1, \ldots$. [[ \sum_{n=1}^\infty f(n) = 1 - f(0) ]]",
        r"Sizes follow an arbitrary distribution $\{g_i\}_{i \ge 1}$. [[ \sum_{i=1}^\infty g_i = 1 ]]",
        r"$J$ is geometric on $\{0, 1, \ldots\}$ with success probability $1/3$. [[ E[J] = 2 ]]",
        r"Let $r > 0$. [[ u_{j+1} = r u_j \quad \text{for all } j \ge 1 \label{u} ]] By \eqref{u}, [[ u_3 = r^2 u_1 ]]",
        r"Vacations have the cdf $V(t) = 1 - e^{-t}$, $t \ge 0$. [[ \int_0^\infty t \, dV(t) = 1 ]]",
        r"The age $a$ ranges over the positive integers. [[ \sum_a 2^{-a} = 1 ]]",
        r"Let $G(y) = 1 - e^{-y}$, $y \ge 0$, be the interarrival distribution. [[ \int_0^\infty y \, dG(y) = 1 ]]",
        r"The gaps $X_i$ are i.i.d. [[ E[X_i X_{i+1}] = E[X_i] E[X_{i+1}] ]]",
        r"Let $X_1, X_2, \ldots$ be i.i.d. exponential with rate $b$, independent of $N$, which is Poisson with mean"
        r" $a$. [[ E[\sum_{i=1}^N X_i] = a/b ]]",
        r"Let $n \ge 1$ and let $H_n$ be the harmonic number. [[ \sum_{k=1}^n \frac{1}{k+1} = H_{n+1} - 1 ]]",
        r"Service is at rate $\mu > \lambda$. [[ |\mu - \lambda| = \mu - \lambda ]]",
        r"The load is $\rho = a/b$, and $b > 0$. \section{Next} [[ b \rho = a ]] where $\rho$ is the load.",
        r"The delay $S$ has density $f(x) = a^2 x e^{-a x}$, $x \ge 0$, with $a > 0$. [[ E[S] = 2/a ]]",
        r"Let $a > 0$. [[ F_T(t) = 1 - e^{-at}, \quad t \ge 0 ]] Hence [[ E[T^2] = 2/a^2 ]]",
        r"Let $0 < p < 1$. [[ \Pr[N = k] = k p^2 (1-p)^{k-1}, \quad k \ge 1 ]] Hence [[ E[N] = (2-p)/p ]]",
    ],
)
def test_what_the_text_states_is_used(last, text):
    assert last(text) == "proved"


@pytest.mark.parametrize(
    "text",
    [
        rf"$X$ and $S$ are not independent. {PRODUCT}",
        rf"$X$ and $S$ are independent given $N$. {PRODUCT}",
        rf"If $X$ and $S$ are independent, all is simple. In general, {PRODUCT}",
        rf"{PRODUCT} From now on $X$ and $S$ are independent.",
        rf"Let $x > 1$. {SERIES}",
        rf"For all $x > 0$, {SERIES}",
        r"For real $x$, [[ |x| = x ]]",
        r"Let $x > 0$ and $n \ge 1$ be an integer. [[ \lfloor x \rfloor = x ]]",
        rf"Let $m$ be an integer. \section{{Next}} Let $m$ denote the mean rate. {WHOLE}",
        r"Let $a = 2b$. Now let $a = 3b$. [[ a + b = 3b ]]",
        r"For $c = 2$ there is little to do. In general, [[ c^2 = 2c ]]",
        r"Let $c = 2$. \subsection{Any number of servers} [[ c^2 = 2c ]]",
        r"Let $\rho = \lambda/\mu$. [[ \frac{d}{d\lambda} (\lambda \rho) = \rho ]]",
        r"Let $\rho = \lambda/\mu$. [[ A(\lambda) = 1/\rho ]] [[ A(1) = A(2) ]]",
        r"Let $g(t) = \lfloor t \rfloor$. [[ \lim_{t \to 1^-} g(t) = g(1) ]]",
        r"[[ y = 1 - x ]] Let $x = 1$. [[ y (a + 1) = y (a + 2) ]]",
        r"[[ \lambda < \mu ]]",
        r"Let $0 < x < 1$. \section{Next} For all $x > 0$, [[ x^2 \le x ]]",
        rf"Let $m$ be an integer. For all real $m$, {WHOLE}",
        rf"For non-integer $m$, {WHOLE}",
        r"If $x > 1$ we stop, and otherwise [[ \max(x, 1) = x ]]",
        r"If $x > 1$, then [[ f(x) = x ]] and otherwise [[ f(x) = 1 ]] Hence [[ f(2) = 1 ]]",
        r"Except for $n = 1$, we have [[ n^2 = n ]]",
        r"Let $X_k$ be exponential with rate $k\mu$. [[ E[X_{k+1}] = E[X_k] ]]",
        r"Let $X$ and $Y$ be exponential with rates $\lambda$ and $\mu$. [[ E[Y] = 1/\lambda ]]",
        r"The minimum of $X$ and $Y$ is exponential with rate $\mu$. [[ E[Y] = 1/\mu ]]",
        r"The square of $X$ has mean $m$. [[ E[X] = m ]]",
        r"$S$ is exponentially distributed, and updates arrive at rate $\lambda$. [[ E[S] = 1/\lambda ]]",
        r"$S$ is shifted exponential with rate $\mu$. [[ E[S] = 1/\mu ]]",
        r"Let $S$ be exponential with rate $\mu$. Now $S$ is deterministic. [[ E[S^2] = 2/\mu^2 ]]",
        r"Let $S$ be exponential with rate $\mu$. For the M/G/1 queue, [[ E[S^2] = 2 E[S]^2 ]]",
        r"Let $S$ be exponential with rate $\mu$. Conditioned on success, [[ E[S] = 1/\mu ]]",
        rf"$X$ and $S$ are asymptotically independent. {PRODUCT}",
        rf"Assume that $X$ and $S$ are independent. In our model they are correlated. {PRODUCT}",
        rf"\begin{{lemma}} Let $X \perp S$. {PRODUCT} \end{{lemma}} \begin{{lemma}} {PRODUCT} \end{{lemma}}",
        r"Let $w$ be a random variable. [[ E[wY] = w E[Y] ]]",
        r"Let $w = \max(b - Y, 0)$. [[ E[wY] = w E[Y] ]]",
        r"Let $\rho = \lambda/\mu$. Keeping $\rho$ fixed, [[ \lim_{\mu \to \infty} \frac{1}{1-\rho} = 1 ]]",
        r"The rate $\lambda$ is a function of $p$. [[ \frac{d}{dp} (\lambda p) = \lambda ]]",
        r"Let $q = 1 - p$. \section{Next} Let $q \in (0, 1)$ be the access probability. [[ p + q = 1 ]]",
        r"One might guess that [[ E[X^2] = E[X]^2 ]] In fact [[ \mathrm{Var}(X) = 0 ]]",
        r"Let $f(x) = x^2 + ax$. At the optimum, [[ x = -a/2 ]] For all $x$, [[ f(x) = -a^2/4 ]]",
        r"Let $A$ and $B$ be matrices. [[ (A + B)^2 = A^2 + 2AB + B^2 ]]",
        r"Let $s$ be a complex number. [[ |s|^2 = s^2 ]]",
        r"All logarithms are to base 2. Let $x > 0$. [[ \frac{d}{dx} \log x = 1/x ]]",
        r"Let $e$ denote the error probability. [[ e > 1 ]]",
        r"Let $q = 1 - p$. \section{Next} Source 2 transmits with probability $q$. [[ p + q = 1 ]]",
        r"Let $q = 1 - p$. From here on $q$ now denotes the access probability. [[ p + q = 1 ]]",
        r"Case 1: $x \ge 1$. Then [[ \max(x, 1) = x ]] Case 2: otherwise. Then [[ \max(x, 1) = x ]]",
        r"The $X_i$ are correlated. [[ \mathrm{Var}(\sum_{i=1}^n X_i) = n \mathrm{Var}(X_i) ]]",
        r"The gaps $X_i$ are i.i.d. [[ E[X_i X_1] = E[X_i] E[X_1] ]]",
        rf"$X$ and $S$ are independent from $N$. {PRODUCT}",
        rf"$S$ is the minimum of $Y$ and $Z$, independent of $X$. {PRODUCT}",
        r"Let $0 < r < 1$. [[ p_n = r^n p_0, \quad 0 \le n \le K ]] Normalising, [[ p_0 = 1 - r ]]",
        r"Let $a > 0$ and $0 < r < 1$. [[ \Pr[W > t] = r e^{-at}, \quad t \ge 0 ]] Hence [[ E[W] = 1/a ]]",
        r"Let $a > 0$. [[ f_T(t) = e^{-at}, \quad t \ge 0 ]] Hence [[ E[T] = 1/a^2 ]]",
        r"Let $f(x) = x$ for $x > 1$. [[ f(0) = 0 ]]",
        r"Both actions are equally good, so [[ V(H) = V(1) + c ]] Hence [[ V(H + 1) = V(H) ]]",
        r"The fixed point $p$ satisfies [[ g(p) = p ]] Hence [[ g'(p) = 1 ]]",
        r"[[ \Delta(t_k) = T_k ]] Hence [[ \Delta(t_k + 1) = T_k ]]",
        r"Let $Y$ and $T$ be random variables. [[ Q = Y^2 + YT ]] Hence [[ E[Q] = E[Y^2] + E[Y] T ]]",
        r"[[ \sum_{n=0}^\infty a_n = \sum_{n=1}^\infty a_n ]]",
        r"[[ \sum_{n=0}^\infty a_{n-1} = \sum_{n=0}^\infty a_n ]]",
        r"[[ \sum_{n=0}^\infty |a_n| = \sum_{n=0}^\infty a_n ]]",
        r"$S$ has density $f_S(t) = e^{-t}$, $t \ge 0$. In the M/D/1 queue, [[ E[S^2] = 2 ]]",
        r"\section{Blocking} [[ E[T] = 1/b ]] \section{Preemption} [[ A = a + E[T] = a + 1/b ]]",
        r"Under FCFS, [[ D = 2a ]] Under LCFS, [[ D = 3a ]] For FCFS, [[ D + a = 4a ]]",
        r"[[ D = 2a \label{f} ]] [[ D = 3a ]] From \eqref{f}, [[ D + a = 4a ]]",
        r"\begin{lemma}\label{t} [[ D = 2a ]] \end{lemma} [[ D = 3a ]] By Lemma \ref{t}, [[ D + a = 4a ]]",
        r"\begin{lemma} The age is [[ D = 2a ]] \end{lemma} \begin{proof} So [[ D = a + a ]] \end{proof}",
        r"\begin{lemma}\label{t} Let $x > 1$. \end{lemma} \begin{lemma} Let $x < 1$. \end{lemma}"
        r" \section{Proof of Lemma \ref{t}} [[ \max(x, 1) = 1 ]]",
        r"We want to show that [[ D = 2a ]] Indeed, [[ 2D = 4a ]]",
        r"Both $\{Y_k\}$ and $\{T_k\}$ are i.i.d. Then [[ E[T_k Y_k] = E[T_k] E[Y_k] ]]",
        r"\begin{align} L &= 1/(b-a), && a < b, \\ L &= K/2, && a = b. \end{align} Then [[ a + b = 2b ]]",
        r"Let $0 < r < 1$. In the M/M/1/K queue, [[ p_n = r^n p_0 ]] Normalising, [[ p_0 = 1 - r ]]",
        r"Let $0 < r < 1$. Besides $p_0$, [[ p_n = r^{n-1} p_1, \quad n \ge 1 ]] Normalising, [[ p_1 = 1 - r ]]",
        r"[[ \Pr[W = 0] = 0 ]]",
        r"$N$ is geometric with parameter $r$. [[ \Pr[N = 0] = 0 ]]",
        r"Let $u(t) \in \{0, 1\}$. We relax it to $0 \le u(t) \le 1$. Then [[ u(t)^2 = u(t) ]]",
        r"It is backlogged in slots with $Q(t) \ge 1$. In every slot, [[ [Q(t) - 1]^+ = Q(t) - 1 ]]",
        r"Let $X_i$ be i.i.d. exponential with rate $a$, and $X_{k:n}$ the $k$th largest. [[ E[X_{1:n}] = 1/(na) ]]",
        r"[[ V(x) = x + 1 ]] in states where it transmits. Hence [[ V(x + 1) - V(x) = 1 ]]",
        r"[[ Q = YT ]] where $Y$ and $T$ are the inter-arrival and system times. Hence [[ E[Q] = E[Y] T ]]",
        r"Let $X_i \sim \mathrm{Exp}(1)$, and let $m$ be the first index with a long gap. [[ E[X_m] = 1 ]]",
        r"Let $a > 0$. [[ \sum_{i=1}^K a^i = \begin{cases} \frac{a - a^{K+1}}{1-a}, & a \ne 1, \\"
        r" K + 1, & \text{otherwise}. \end{cases} ]]",
        r"[[ Y = X + S ]] Hence [[ E[Y] = X + S ]]",
        r"Let $G(z) = z^2$. [[ \frac{dG(1)}{dz} = 0 ]]",
    ],
)
def test_what_it_does_not_state_is_not(last, text):
    assert last(text) not in ACCEPTED


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        (SERIES, "x < 1"),
        (rf"Let $X \perp S$. \section{{Next}} {PRODUCT}", "here too"),
        (r"[[ \sum_i (w_i + 1) = N + \sum_i w_i ]]", "1 to N"),
        (r"[[ \mathbb{E}[N] = \sum_{k=1}^\infty k \Pr[N = k] ]]", "N takes the whole values 0, 1"),
        (r"[[ \lim_{t \to 1} h(t) = h(1) ]]", "smooth"),
        (r"[[ E[\sum_{i=1}^3 X_i] = 3 E[X_i] ]]", "the X_i are independent and have one law"),
        (r"Let $q = 1 - p$.\par Source 2 transmits with probability $q$. [[ p + q = 1 ]]", "q = 1 - p here too"),
        (r"[[ \sum_{i=1}^\infty i g(i-1) = \sum_{i=0}^\infty (i+1) g(i) ]]", "the terms of g are not negative"),
        (r"Let $Y = X + D$. [[ E[Y] = E[X] + D ]]", "D is not random"),
        (r"Let $K$ be geometric with parameter $p$. [[ \mathbb{E}[K] = 1/p ]]", "K is geometric"),
        (r"Service times are exponential with rate $\mu$. Take a service time $S$. [[ E[S] = 1/\mu ]]", "S is exp"),
    ],
)
def test_a_guess_is_a_condition(steps, text, guess):
    (step,) = steps(text)
    assert step["status"] == "conditional" and guess in step["reason"]


AGE = r"The age is [[ \Delta = \frac{1}{\lambda} + \frac{1}{\mu} \label{age} ]]"


@pytest.mark.parametrize(
    "text",
    [
        AGE + r" Simplifying, [[ \Delta = \frac{\lambda - \mu}{\lambda \mu} ]]",
        AGE + r" \section{More} From \eqref{age} we get [[ \Delta = \frac{\lambda - \mu}{\lambda \mu} ]]",
        AGE + r" Setting $\lambda = 2\mu$ in (1) gives [[ \Delta = \frac{1}{2\mu} ]]",
        r"[[ \Delta = (a + b)^2 = a^2 + b^2 ]]",
        r"Let $X$ be exponential with rate $\lambda$. [[ \mathbb{E}[X^2] = \frac{1}{\lambda^2} ]]",
        r"[[ p_n = r^n p_0 ]] [[ D = \sum_{n=0}^3 n p_n = \sum_{n=0}^3 r^n p_0 ]]",
        r"Let $a, b > 0$. [[ E[Y] = a + b ]] [[ E[Y^2] = 2a^2 + 2ab + 2b^2 ]] [[ D = \frac{E[Y^2]}{2E[Y]} \label{d} ]]"
        r" Substituting in \eqref{d} gives [[ D = a + b + \frac{ab}{a + b} ]]",
        r"\section{System model} $S$ is exponential with rate $b$. \section{Analysis} So [[ E[S^2] = 1/b^2 ]]",
        r"Let $a > 0$. [[ L = a W \label{l} ]] Rearranging \eqref{l}, we obtain [[ W = a L ]]",
        r"Let $0 < r < 1$. The mean $b$ satisfies [[ b = 1 + r b ]] Hence [[ b = \frac{1}{1 + r} ]]",
        r"Let $a > 0$. [[ D = (1 + a)^k \label{d} ]] In the case $k = 2$, \eqref{d} reduces to [[ D = 1 + a^2 ]]",
        r"[[ \text{utilization} = \frac{1/b}{1/a + 1/b} = \frac{b}{a + b} ]]",
    ],
)
def test_a_derived_link_that_differs_is_refuted(last, text):
    assert last(text) == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        AGE + r" With preemption we get [[ \Delta = \frac{1}{\lambda} + \frac{2}{\mu} ]]",
        AGE + r" Similarly to \eqref{age}, two servers give [[ \Delta = \frac{1}{\lambda} + \frac{1}{2\mu} ]]",
        r"The best rate solves [[ x^2 = (1 - x)^3 ]]",
        r"[[ D = \frac{p q}{(1 - q)^2} = \frac{q}{p} ]]",
        r"Let $K$ be geometric with parameter $p$. [[ \mathbb{E}[K] = (1 - p)/p ]]",
        r"Let $S$ be exponential with rate $\mu$. \section{Two phases} [[ \mathbb{E}[S^2] = \frac{3}{2\mu^2} ]]",
        r"[[ D = \frac{\lambda_f (a + 1)}{a^2} + 1 = \frac{\lambda}{a} + \frac{\lambda_f}{a^2} + 1 ]]",
        r"[[ \mathrm{Var}[L] = E[L^3] - E[L]^2 ]]",
    ],
)
def test_any_other_is_a_conflict(last, text):
    assert last(text) == "conflict"


@pytest.mark.parametrize(
    "text",
    [
        r"[[ D = \frac{1}{3} + \frac{1}{2} = 0.83 ]]",
        r"For small $x$, approximately [[ D = (1 + x)^2 = 1 + 2x ]]",
        r"It is not true that [[ (a + b)^2 = a^2 + b^2 ]]",
        r"Let $\lambda, \mu > 0$. As the queue is stable, [[ D = |\mu - \lambda| = \mu - \lambda ]]",
        r"Then [[ D = a (1 - r) + b = a + (b - a r)^2 ]] Some remarks follow. We write $r = b/a$.",
        r"We take $\lambda(n) = \lambda$, $\mu(n) = \mu$. [[ q = \frac{\lambda(n)}{\mu(n+1)} = \frac{\lambda}{\mu} ]]",
        r"[[ x = x + 1 ]]",
        r"Let $g(x) = b x^2$. Then [[ D = \frac{d}{db} g(1) = 1 ]]",
        r"We write $Q^t$ for the queue length in slot $t$. Then [[ Q^{t+1} = Q^t + 1 ]]",
        r"[[ D = n p (w + N - n p) = n p (w + N - n w/N) ]]",
        r"Let $L \sim \mathrm{Exp}(n)$. Then [[ D = E[L_1] + \cdots + E[L_n] = \sum_{j=1}^n \frac{1}{j} ]]",
        r"It is lost with probability $x \in (0, 1)$. Then [[ D = \sum_{k=0}^\infty x^k = \frac{1}{1-x} ]]",
        r"Let $Q^t$ be the backlog in slot $t$. Starting empty, [[ Q^0 = 0 ]]",
        r"Let $S$ be exponential with rate $b$. For deterministic service times, we have [[ E[S^2] = 1/b^2 ]]",
        r"[[ A = a + E[T] \label{a} ]] Without preemption, $E[T] = b$. With preemption, \eqref{a} gives [[ A = a + 2b ]]",
        r"[[ D = a + 2b \label{d} ]] Exchanging the two servers in \eqref{d} gives [[ D = b + 2a ]]",
        r"The $X_i$ are i.i.d. exponential with rate $a$, and $X_0 = 0$. Then [[ E[X_0 + X_1] = 1/a ]]",
        r"Let $H_n$ be the generalized harmonic number of order 2. Then [[ H_2 = 5/4 ]]",
        r"[[ Q(t+1) = [Q(t) - b(t)]^+ \label{q} ]] Squaring \eqref{q} gives [[ Q(t+1)^2 \le Q(t)^2 + b(t)^2 ]]",
        r"[[ A(t+1) = A(t) u(t) \label{q} ]] Squaring \eqref{q} gives [[ A(t+1)^2 = A(t)^2 u(t) ]]",
        r"[[ C = \frac{1}{2} \log(1 + g) ]] Setting $g = 3$ gives [[ C = 1 ]]",
        r"The rate is $r = 1/T$. Setting $T = 10$ ms gives [[ r = 100 ]]",
        r"Let $0 < p < 1$. [[ g(k) = p^k ]] Hence [[ \sum_{j=1}^n g(j) g(n-j) = (n-1) p^n ]]",
        r"Let $a + b = r$. [[ D = a^2 + b^2 \label{d} ]] By \eqref{d}, [[ \frac{dD}{da} = 2a - 2b ]]",
        r"Let $r = a/b$. [[ D = 1/(b r) \label{d} ]] For a given load, \eqref{d} gives [[ \lim_{b \to \infty} D = 0 ]]",
        r"[[ D = 1/a + 1/b \label{d} ]] From \eqref{d}, [[ D(a/2) = 2/a + 1/b ]]",
        r"Let $0 < p < 1$. It follows that [[ p^2 > p ]] which is impossible.",
        r"Let $n$ be even. Then [[ \lfloor n/2 \rfloor = n/2 ]]",
        r"Since the two rates are equal, [[ \frac{\lambda}{\lambda+\mu} = \frac{\mu}{\lambda+\mu} ]]",
        r"$S$ is exponential with scale parameter $\theta$. Then [[ E[S] = \theta ]]",
        r"Let $X \sim \mathrm{Exp}(1/\lambda)$ have mean $1/\lambda$. Then [[ E[X^2] = 2/\lambda^2 ]]",
        r"As $h \to 0$, [[ D = e^{-h} = 1 - h ]]",
        r"The root that we want has [[ s^2 - 3s + 2 = 0 \implies s = 1 ]]",
        r"One might think, which is wrong, that [[ (1 - 2/n)^n \to e^{-1} \text{ as } n \to \infty ]]",
        r"[[ G = \sum_{n=0}^3 r^n ]] [[ p(n) = r^n/G ]] [[ D = a b p(n-1) + 2 = c b p(n+1) + 3 ]]",
    ],
)
def test_no_false_alarm(last, text):
    assert last(text) != "refuted"


def test_a_witness_meets_the_formulas_that_there_was_no_time_to_try(last, monkeypatch):
    tries = Checker.tries
    monkeypatch.setattr(Checker, "tries", lambda *given: (t for t in tries(*given) if len(t.equations) < 3))
    stated = r"Let $r > 0$. Then [[ G = 1 + r ]] [[ u = r/G ]] [[ w = r^2/G ]] Hence "
    assert last(stated + "[[ D = 2w = 2r - 2u ]]") == "proved"
    assert last(stated + "[[ D = 2w = 2r - 3u ]]") == "refuted"


def test_a_law_outlives_sympys_cache(last):
    text = r"Let $X_i$ be exponential with rate $b$. [[ E[X_n] = 1/b ]]"
    assert last(text) == "proved"
    clear_cache()
    assert last(text) == "proved"


def test_what_follows_a_slip_is_not_blamed_again(steps):
    found = steps(r"[[ D = (a + 1)^2 = a^2 + 1 ]] Hence [[ 2D = 2a^2 + 2 ]] and [[ D - 1 = a (a + 2) ]]")
    assert [step["status"] for step in found] == ["defined", "refuted", "undecided", "proved"]


def test_each_fact_is_shown_with_its_line(cli, steps):
    found = steps("Let $b > 0$.\n[[ c = 2a ]]\nwhere $a = 1/b$. Then\n[[ b c = 2 ]]")
    facts = [(each["fact"], each["line"], each["steps"]) for each in found[-1]["context"]]
    assert facts == [("b > 0", 1, []), ("a = 1/b", 3, []), ("c = 2a", 2, ["eq1"])]
    assert "a = 1/b (line 3)" in cli("check", "paper.tex").out


def test_a_declaration_wins_over_the_text(steps):
    found = steps("% symaoi: define a = 2b\nLet $a = 3b$ and $c = 5b$. [[ a + c = 7b ]] [[ a + c = 8b ]]")
    assert found[-2]["status"] == "proved" and found[-1]["status"] not in ACCEPTED


def test_the_first_paper(cli, paper_source):
    found = json.loads(cli("check", paper_source, "--json").out)["steps"]
    held = {step["id"] for step in found if step["status"] in ACCEPTED}
    assert len(held) >= 12 and held >= {"eq35.1", "eq35.2", "eq35.3", "eq36", "eq38.1", "eq43.1"}
    assert not any(step["status"] == "refuted" for step in found)
