"""Beyond the paper: GGT with all five matrices tuned."""

from .table_ii import Column, Graph


def full(G: Graph, eta: float, a1: float, a2: float, a3: float, a4: float, a5: float) -> Column:
    """It holds D-EXTRA, D-NIDS and oGGT, up to a change of state. docs/beyond.md has its equations."""
    laplacian = G.I - G.W
    zero = 0 * G.I
    return Column(
        H1=G.I - a1 * laplacian,
        H2=G.I - a2 * laplacian,
        H3=zero - a3 * laplacian,
        H4=G.I - a4 * laplacian,
        H5=eta * (G.I - a5 * laplacian),
        H6=0 * G.one,
        H7=G.one,
        H8=eta * G.one,
        start=(zero, -eta * G.I),
    )
