"""Linear methods on separate nodes. Only `ggt run --mpi` needs MPI."""

from .node import Node
from .traffic_count import Traffic, traffic

__all__ = ["Node", "Traffic", "traffic"]
