"""What makes practice teach: topics and difficulties, a check that keeps the answer back, hints,
a guided simplex, and the tally of mistakes.
"""
