"""What the `plot` methods draw, from plain arrays. It loads matplotlib, so import it only when a plot is asked for.

axes.py finds the axes, and styles.py gives each method its look. regret.py draws runs. graph.py draws a network,
where layout.py places its nodes.
"""
