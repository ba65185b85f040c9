"""The text of documents: Word, OpenDocument, RTF, web pages and PDF.

`formats` tells them apart. All but PDF are read with the standard library, as an LMS's sandbox needs.
"""
