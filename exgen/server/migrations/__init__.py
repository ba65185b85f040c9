"""Alembic's steps from each version of the database to the next.

`Database.migrate` runs them at every start.
"""
