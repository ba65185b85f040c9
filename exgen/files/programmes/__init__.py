"""Readers of programmes: as on the board, and in the formats of solvers.

`dialects` tells them apart by their content.
"""
