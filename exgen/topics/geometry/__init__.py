"""Feasible regions as polyhedra.

The types `graphical` and `vertices`, and programmes built around their corners.
"""
