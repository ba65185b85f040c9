"""LTI 1.3: registering an LMS, checking its launches, and sending it scores.

Nothing here knows a page; the routes are in `views.launches`.
"""
