"""The web server: students answer or practise in a browser, and the teacher marks and releases.

The modules here keep the exam's state in the database; `views` has the pages, and `lti` talks to an LMS.
"""
