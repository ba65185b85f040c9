"""Canvas: an assignment's zip and the course's gradebook,
and quizzes as QTI packages.
"""
