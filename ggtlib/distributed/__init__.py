"""Linear methods on separate nodes. Only `ggt run --mpi` needs MPI."""

from .node import Node
from .plan import Traffic, traffic

__all__ = ["Node", "Traffic", "traffic"]
