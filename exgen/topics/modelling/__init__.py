"""From a story to a programme.

The type `model`, its settings, and programmes that a story can tell.
"""
