"""Gradescope: the zip of an autograder.
The scripts that run there are in `graders/gradescope/`.
"""
