"""Beyond the simplex method.

The types `ellipsoid` and `kkt`, with their mathematics and figures.
"""
