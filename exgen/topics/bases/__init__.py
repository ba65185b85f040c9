"""Standard forms and basic solutions.

The types `forms` and `basis`, and the study of one set of columns.
"""
