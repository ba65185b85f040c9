"""Users' files as plain values: text, tables, documents and programmes.

Nothing here knows what an exam is.
"""
