"""Reading and writing. No mathematical module imports this package."""

from .certificates import load_certificate, save_certificate
from .curvatures import read_curvature
from .networks.reader import read_network

__all__ = ["load_certificate", "read_curvature", "read_network", "save_certificate"]
