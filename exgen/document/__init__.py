"""What a page says, before any renderer: blocks, boxes, figures and formulas, the notations,
the messages of each language, and the teacher's Markdown.
"""
