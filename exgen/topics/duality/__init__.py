"""The dual programme and what it proves.

The types `dual`, `bound`, `slackness`, `status` and `partition`.
"""
