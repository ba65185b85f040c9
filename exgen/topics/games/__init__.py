"""Zero-sum matrix games as a primal and dual pair.

The type `game`, its mathematics and its construction.
"""
