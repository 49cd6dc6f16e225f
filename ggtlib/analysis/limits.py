"""What can be analysed: linear methods, up to stated sizes.

A problem's size counts its nodes, times d where the curvature or the method has d x d blocks.
"""

from ..curvature import Curvature
from ..methods import Method
from ..methods.recursion import Recursion
from .errors import NoCertificate, TooLarge

EXACT_SIZE = 150  # above it the whole LMI is slow, so unequal nodes are certified as equal ones unless asked otherwise
WHOLE_SIZE = 400  # the whole LMI costs size^3: about a minute here
SPLIT_NODES = 5000  # the split needs every eigenvalue of W


def recursion_of(method: Method) -> Recursion:
    """The description of a linear method. Any other method is refused."""
    if not isinstance(method, Method):
        raise ValueError("a certificate needs a method, such as variant(...) or tune(...).method")
    if method.recursion is None:
        raise NoCertificate(f"{method.name} is not a linear method, so Theorem 1 does not apply")
    return method.recursion


def size_of(method: Method, curvature: Curvature) -> int:
    """The problem's size. A curvature that does not fit the method is refused."""
    if not isinstance(curvature, Curvature):
        raise ValueError("curvature must be a Curvature(mu, L)")
    d = max(curvature.d, recursion_of(method).block)
    curvature.per_node(method.network.n, d)  # checks the shapes
    return int(method.network.n * d)


def require_whole_size(size: int) -> None:
    if size > WHOLE_SIZE:
        raise TooLarge(
            f"the whole LMI is limited to {WHOLE_SIZE} nodes (times d with matrices), and this one has {size}. "
            f"Up to {SPLIT_NODES} nodes work with a positive mu at every node and a method whose matrices are "
            "a I + b W on two-way links: any variant but push-pull and d-pgpda, which need a regular graph"
        )


def require_nodes(n: int) -> None:
    if n > SPLIT_NODES:
        raise TooLarge(
            f"certificates are limited to {SPLIT_NODES} nodes, and this network has {n}; "
            "compare steps by experiment with simulate_many, or give ggt run a step with --eta"
        )
