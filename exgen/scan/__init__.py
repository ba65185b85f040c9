"""Paper coming back: images to pages to boxes to readings.

`intake` reads files into the `store`. That, `reading` and `decision` need only the standard library;
the rest needs the extra `scan`.
"""
