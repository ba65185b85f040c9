"""Flows and shortest paths as programmes.

The type `network`, its mathematics and its figure.
"""
