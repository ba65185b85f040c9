"""The exercise types, a folder for each topic. `registry` lists them.

A topic holds its types, its constructions (`construct_*`), its judges and its worked solutions.
"""
