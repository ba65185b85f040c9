"""The routes, a module for each kind of visitor: a student, the teacher, an LMS.

They read a form, call the server's other modules, and fill a template of `pages/`.
"""
