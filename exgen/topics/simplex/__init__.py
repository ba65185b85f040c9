"""The simplex method and its relatives.

The types `simplex`, `two-phase`, `big-m`, `dual-simplex`, `revised`, `cycling` and `optimum`.
"""
