"""What Moodle's and Canvas's question banks share: pools of variants, parts as boxes,
the spellings that a box accepts, and a question's HTML.
"""
