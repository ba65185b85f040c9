"""From an exam file and a roster to variants, exam.json and the built folder.

`build` leads: `exam_file` reads, `dealing` draws, `printing` makes the files and `staging` commits them.
"""
