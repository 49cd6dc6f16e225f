"""A step with one node per rank, beside a bare exchange of the same messages. Run it under mpiexec."""

import atexit
import time

import numpy as np
from mpi4py import MPI

import ggtlib as ggt
from ggtlib.distributed import traffic
from ggtlib.distributed.rank_nodes import RankNodes
from ggtlib.distributed.ranks import Ranks

D, STEPS, REPEATS = 6, 3000, 15
ranks = Ranks()
world, network = ranks.world, ggt.read_network(f"ring:{ranks.size}")
rng = np.random.default_rng(ranks.rank)
problem = ggt.Logistic(rng.normal(size=(STEPS, 1, D)), rng.choice([-1, 1], (STEPS, 1)))


def loops(method):
    nodes, given = RankNodes(method, np.arange(ranks.size), ranks, D), np.zeros((1, D))
    state = nodes.init(given, given)
    boxes = [
        [(peer, out.copy(), out.copy()) for peer, out in turn.outboxes.items()]
        for turn in nodes.group.usual_step
        if turn.talks
    ]
    prepared = [
        [request for peer, out, into in each for request in (world.Recv_init(into, peer), world.Send_init(out, peer))]
        for each in boxes
    ]

    for request in (request for requests in prepared for request in requests):
        atexit.register(request.Free)

    def bare():
        for _ in range(STEPS):
            for requests in prepared:
                MPI.Prequest.Startall(requests)
                MPI.Prequest.Waitall(requests)

    def step():
        for _ in range(STEPS):
            nodes.step(state, given)

    def with_loss():
        for k in range(STEPS):
            nodes.step(state, problem.gradient(k, state.action))

    return bare, step, with_loss


def timed(loop):
    world.Barrier()
    start = time.perf_counter()
    loop()
    return (time.perf_counter() - start) / STEPS * 1e6


lines = ["| Method | Rounds | Floats per link | Bare exchange | Step | Times the bare one | With a logistic gradient |"]
lines.append("| --- " * 7 + "|")
for name, eta in (("d-extra", 0.1), ("d-gt", 0.1), ("oggt", (0.1, 0.1, 0.2, 0.3))):
    method = ggt.variant(name, network, eta)
    three, cost = loops(method), traffic(method, D)
    bare, step, whole = np.median([[timed(loop) for loop in three] for _ in range(REPEATS)], axis=0)
    times = f"{bare:.2f} µs | {step:.2f} µs | {step / bare:.1f} | {whole:.1f} µs, {whole / bare:.1f} times"
    lines.append(f"| {name} | {cost.rounds} | {cost.floats_per_link} | {times} |")
if ranks.rank == 0:
    print("\n".join(lines))
