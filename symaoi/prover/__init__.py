"""The search for proofs, closed forms and witnesses. Nothing here is trusted."""

from symaoi.prover.verdict import Status, Verdict, Witness, Worked

__all__ = ["Status", "Verdict", "Witness", "Worked"]
