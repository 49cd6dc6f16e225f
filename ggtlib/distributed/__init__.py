"""Linear methods on separate nodes. Only `ggt run --mpi` needs MPI."""

from .costs import Traffic, traffic
from .node import Node

__all__ = ["Node", "Traffic", "traffic"]
