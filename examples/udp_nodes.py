"""Four processes agree on the minimiser of their losses, over UDP on loopback, while datagrams get lost.

Run `python examples/udp_nodes.py`, and then again with `--no-healing` to see the bias.
"""

import argparse
import multiprocessing
import select
import socket
import struct
import time

import numpy as np

import ggtlib as ggt
from ggtlib.distributed import Node

TARGETS = np.array([[1.0, 0.0], [2.0, -4.0], [7.0, 1.0], [-2.0, 5.0]])  # node i's loss is |x - TARGETS[i]|^2 / 2
HEADER = struct.Struct("<IQ")  # the sender and the round
PATIENCE, AHEAD = 0.01, 64  # seconds to wait for a round, and how many rounds early a datagram may be


def listen(link, node, now, inbox):
    """This round's datagrams by sender. Late ones are ignored, and a repeat only replaces itself."""
    deadline = time.monotonic() + PATIENCE
    # A neighbour that has spoken in a later round has nothing more to say in this one.
    while {sender for _, sender in inbox} != set(node.neighbours):
        if not select.select([link], [], [], max(deadline - time.monotonic(), 0))[0]:
            break
        datagram = link.recv(4096)
        sender, turn = HEADER.unpack_from(datagram)
        if now <= turn <= now + AHEAD and sender in node.neighbours:
            inbox[turn, sender] = np.frombuffer(datagram, "<f8", offset=HEADER.size)
    return {sender: inbox.pop((now, sender)) for sender in node.neighbours if (now, sender) in inbox}


def live(i, link, addresses, options, ready, results):
    method = ggt.variant("d-nids", ggt.read_network("ring:4"), 0.3)
    node = Node(ggt.methods.healing(method) if options.healing else method, i, x0=[0.0, 0.0])
    rng, now, inbox, delayed = np.random.default_rng(i), 0, {}, []
    ready.wait(120)
    for _ in range(options.steps):
        node.observe(node.action - TARGETS[i])
        while node.waiting:
            messages, outgoing, delayed = node.send(), delayed, []
            for j, message in messages.items():
                datagram = HEADER.pack(i, now) + message.astype("<f8").tobytes(), addresses[j]
                # Loopback loses nothing, so the trouble is made here: some are dropped, and some come late or twice.
                outgoing += [datagram] * int(rng.random() >= options.loss)
                delayed += [datagram] * int(rng.random() < 0.1)
            for datagram in reversed(outgoing):
                link.sendto(*datagram)
            heard = listen(link, node, now, inbox)
            node.receive({j: floats.reshape(messages[j].shape) for j, floats in heard.items()})
            now += 1
    results.put(node.action)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--loss", type=float, default=0.2, help="the share of datagrams that is dropped")
    parser.add_argument("--steps", type=int, default=300)
    parser.add_argument("--healing", action=argparse.BooleanOptionalAction, default=True)
    options, links = parser.parse_args(), [socket.socket(type=socket.SOCK_DGRAM) for _ in TARGETS]
    for link in links:
        link.bind(("127.0.0.1", 0))
    shared = [link.getsockname() for link in links], options, multiprocessing.Barrier(4), multiprocessing.Queue()
    processes = [multiprocessing.Process(target=live, args=(i, link, *shared)) for i, link in enumerate(links)]
    for process in processes:
        process.start()
    actions = np.array([shared[-1].get(timeout=120 + options.steps / 10) for _ in processes])
    for process, link in zip(processes, links, strict=True):
        process.join()
        link.close()
    print(f"largest distance from the optimum: {abs(actions - TARGETS.mean(axis=0)).max():.1e}")
