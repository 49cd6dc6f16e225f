"""GGT on separate nodes. Nothing else in ggtlib imports this package, and only `ggt run --mpi` needs MPI."""

from .node import Node
from .plan import Traffic, traffic

__all__ = ["Node", "Traffic", "traffic"]
