"""Changing and directed networks that several tests share, and plain loops on them."""

import networkx as nx
import numpy as np

import ggtlib as ggt


def matchings(n=6):
    """A ring as two matchings with weights 1/2."""
    pairs = np.kron(np.eye(n // 2), np.full((2, 2), 0.5))
    return [pairs, np.roll(pairs, (1, 1), axis=(0, 1))]


def exponential(n=8):
    """Node i averages with i + 1, then i + 2, then i + 4. No graph is symmetric but the last."""
    return [(np.eye(n) + np.roll(np.eye(n), 2**power, axis=1)) / 2 for power in range(int(np.log2(n)))]


def shuffled(W, count, seed=0):
    rng = np.random.default_rng(seed)
    orders = [np.arange(len(W)), *(rng.permutation(len(W)) for _ in range(count - 1))]
    return [W[np.ix_(order, order)] for order in orders]


def with_sigma(sigma):
    """Two graphs on two nodes whose gaps lie that far on either side of their mean."""
    gaps = 0.5 * (1 - sigma), 0.5 * (1 + sigma)
    return ggt.Network.changing([np.eye(2) - gap * (np.eye(2) - 0.5) for gap in gaps], order="any")


def ring_with_chord():
    graph = nx.cycle_graph(6, nx.DiGraph)
    graph.add_edge(0, 3)
    return ggt.Network.from_graph(graph, directed=True)


def matrices(name, W, eta):
    """H1 to H5 and the start, written from the paper's Table II and docs/beyond.md."""
    I = np.eye(len(W))
    if name == "d-nids":
        return 0 * I, I, -(I + W) / 2, I + W, eta * (I + W) / 2, I, -eta * I
    if name == "d-extra":
        return 0 * I, I, -(I + W) / 2, I + W, eta * I, W, -eta * I
    if name == "d-atc-gt":
        return W, eta * W, 0 * I, W, W, 0 * I, -I
    if name == "d-ge":
        return W, eta * I, 0 * I, W, I, 0 * I, -I
    G = I - W
    step, a1, a2, a3, a4, a5 = eta
    return I - a1 * G, I - a2 * G, -a3 * G, I - a4 * G, step * (I - a5 * G), 0 * I, -step * I


def plain_loop(name, graphs, eta, problem, x):
    """The actions of GGT, where step k takes the k-th of these graphs."""
    *_, Sx, Sg = matrices(name, graphs[0], eta)
    g = problem.gradient(0, x)
    s = Sx @ x + Sg @ g
    actions = [x]
    for k, W in enumerate(graphs, 1):
        H1, H2, H3, H4, H5, *_ = matrices(name, W, eta)
        new_x = H1 @ x + H2 @ s
        new_g = problem.gradient(k, new_x)
        s = H3 @ x + H4 @ s + H5 @ (g - new_g)
        x, g = new_x, new_g
        actions.append(x)
    return np.array(actions)


def compact(name, W, eta):
    """A, B, C and the invariant F, for the states (x, s, g)."""
    H1, H2, H3, H4, H5, *_ = matrices(name, W, eta)
    I = np.eye(len(W))
    one = np.ones((1, len(W)))
    A = np.block([[H1, H2, 0 * I], [H3, H4, H5], [0 * I, 0 * I, 0 * I]])
    weights = (-one, one) if name in ("d-nids", "d-extra") else (0 * one, one)
    return A, np.vstack([0 * I, -H5, I]), A[: len(W)], np.hstack([*weights, one @ H5])
