"""Beyond the paper: Theorem 1 in mean square, for links that fail both ways, independently.

A failure is its mean, plus a noise of variance q (1 - q) on each edge. docs/lossy-links.md has the proof.

    mean     the method's expected step, which takes its place in Theorem 1
    lmi      what the noise adds to the LMI, and the check of a witness
    search   finding a witness; nothing there is trusted
"""

from .lmi import MeanSquareLMI, meaning, messages_share_a_packet, require_size
from .search import MeanSquareSearch

__all__ = ["MeanSquareLMI", "MeanSquareSearch", "meaning", "messages_share_a_packet", "require_size"]
