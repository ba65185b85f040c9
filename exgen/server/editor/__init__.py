"""Setting an exam in the browser: its file as text and as a form, the preview, and the long work on it.

Requests only read and write files. Whatever draws, typesets or scans runs in a process of its own.
"""
