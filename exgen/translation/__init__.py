"""Teachers' messages in French. The source words them in English, and they are translated as they are shown.

It holds the choice of language, the phrasebook, and the tool that lists what the source can say.
"""
