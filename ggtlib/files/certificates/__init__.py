"""Certificates as JSON. docs/own-network.md describes the format.

`document` reads and writes the whole file, `network_entry` and `method_entry` those parts of it, and `matrix_entry`
each matrix. `declared_sizes` keeps a small file from asking for much memory.
"""

from .document import load_certificate, save_certificate
from .method_entry import described, is_variant

__all__ = ["described", "is_variant", "load_certificate", "save_certificate"]
