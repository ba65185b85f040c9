"""Learning management systems: a folder for each, over what they share.

That is `banks/` for quizzes, `sandbox` for autograders, and `round_trip` for assignments.
"""
