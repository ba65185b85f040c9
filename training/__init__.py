"""Simulated handwriting on paper, and the training of the reader's networks on it.

Only `networks` and `train` need PyTorch. Tests and benchmarks use the rest to fill in and degrade sheets.
"""
