"""One module for each version of the database.

A released step is never edited: a change to `schema` gets a new one.
"""
