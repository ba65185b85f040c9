"""What a final tableau tells about the data.

The types `sensitivity` and `recover`.
"""
