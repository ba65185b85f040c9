"""The framework of every exercise type: options, parts, verdicts, the grader and the second opinion.

It also holds the parts and the pieces of worked solutions that several topics ask for.
"""
