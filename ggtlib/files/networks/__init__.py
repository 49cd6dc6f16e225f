"""From a file, a name, a matrix or a graph to a network."""
