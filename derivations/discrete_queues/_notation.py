"""The paper's symbols. The theorems write λ for the arrival probability and the appendices γ."""

import sympy as sp

from symaoi import RandomVariable

lam, gamma, mu, rho, z = sp.symbols("lambda gamma mu rho z")
t, u, x, k = sp.symbols("t u x k", integer=True)

S = RandomVariable("S")  # service time
V = RandomVariable("V")  # vacation
T_n = RandomVariable("T_n")  # system time of a packet
T = RandomVariable("T")  # system time of the packet before it

A = sp.Function("A")  # the age at the start of a slot
peak_II, average_II = sp.symbols("A_II^p A_II^ave")  # the ages of Section II
peak, average = sp.symbols("A^p A^ave")  # the ages as a theorem prints them

# How the paper spells them where it does so differently.
SPELLINGS = {"T_{n-1}": T, "S_n": S, "L_s": "L_S"}
