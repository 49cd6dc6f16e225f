"""One import for the errors, the size limits, the choice of plant and the certificates' base."""

from .errors import NoCertificate, TooLarge
from .limits import EXACT_SIZE, SPLIT_NODES, recursion_of, require_nodes, size_of
from .plant_choice import ENVELOPE, plant_of, refusal, split_plant, whole_plant
from .witnessed import Witnessed

__all__ = [
    "ENVELOPE",
    "EXACT_SIZE",
    "SPLIT_NODES",
    "NoCertificate",
    "TooLarge",
    "Witnessed",
    "plant_of",
    "recursion_of",
    "refusal",
    "require_nodes",
    "size_of",
    "split_plant",
    "whole_plant",
]
