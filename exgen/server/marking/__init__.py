"""Marking question by question, by keyboard. `desk` says what it needs of the papers and of the store of
decisions, and `question_pages` draws it with Flask. Neither knows a database.
"""
