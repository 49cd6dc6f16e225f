"""Carrying the messages of separate nodes."""


def step(nodes, gradients):
    """One step of all nodes. Returns the sizes of the messages, round by round."""
    sizes = []
    for node, gradient in zip(nodes, gradients, strict=True):
        node.observe(gradient)
    while nodes[0].waiting:
        sent = [node.send() for node in nodes]
        for node in nodes:
            node.receive({j: sent[j][node.label] for j in node.neighbours})
        sizes.append([message.size for messages in sent for message in messages.values()])
    return sizes
