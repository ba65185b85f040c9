"""Moodle: an assignment's zips and grading worksheet, and question banks in Moodle XML,
of cloze or of CodeRunner questions.
"""
