"""Forwards to the modules that hold these names."""

from .layout import Layout
from .node_files import node_files
from .reader import Samples, read_samples
from .reader import to_samples as samples_of

__all__ = ["Layout", "Samples", "node_files", "read_samples", "samples_of"]
