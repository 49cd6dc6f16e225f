"""Beyond the paper: rates on a changing network. docs/changing-networks.md has the proofs.

cycle        Theorem 1 with one P for each graph, found by a Riccati equation round the cycle
any_order    two small LMIs that hold for every graph that averages well enough
certificate  the result, and the choice between those two
"""

from .certificate import ChangingCertificate, certify_changing, lmi_of, require_analysable

__all__ = ["ChangingCertificate", "certify_changing", "lmi_of", "require_analysable"]
