"""Settling a folder's scans and typed answers in the browser. `under_review` holds their state, `steps` puts
the pages together around those of `marking`, and `loopback` serves them for `exgen review`.
"""
