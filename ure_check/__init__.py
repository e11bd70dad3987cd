"""The checker of ure's proofs. It needs the standard library only, and shares no code with the engine.

Read terms and notation first, then rules with the three that they call (derivations, tables, weights), then proofs.
"""

from ure_check.budget import NoProof, OverBudget, Rejected
from ure_check.proofs import check

__all__ = ["NoProof", "OverBudget", "Rejected", "check"]
