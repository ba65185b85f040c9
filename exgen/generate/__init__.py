"""What drawing a programme shares across topics: seeded streams, planted optima, planned paths,
varying a teacher's own programme, and the promises that every result is vetted against.
"""
