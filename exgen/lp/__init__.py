"""The mathematics, and nothing else: programmes, tableaux, pivot rules, methods and certificates.

All of it is exact. Start at `program` and `tableau`; the doctests use the programme in `examples`.
"""
