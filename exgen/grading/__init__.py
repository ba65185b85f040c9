"""From what was handed in to grades: a file becomes a submission, then marks, then reports.

`grade_files` runs that for a class, and `marker` marks one submission, by whichever route it came.
Scanned pages become submissions through `pile`, `weighing` and the teacher's `decisions`.
"""
