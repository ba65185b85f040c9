"""What a tableau tells: about its own basis, about the data that it came from, and about changes to them.

The types `tableau`, `recover` and `sensitivity`, whose list of changes has a `Study` for each entry.
"""
