"""Paper coming back: images to pages to boxes to readings.

`reading` and `decision` need only the standard library; the rest needs the extra `scan`.
"""
