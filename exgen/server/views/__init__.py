"""The routes, a module for each group of pages. `app` says which are the course's and which an assignment's.

They read a form, call the server's other modules, and fill a template of `pages/`.
"""
