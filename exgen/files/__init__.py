"""Users' files as plain values: text, tables, documents, programmes, and the folders and zips they come in.

Nothing here knows what an exam is.
"""
