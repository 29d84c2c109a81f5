"""The solver: reduce, construct, search, bound and prove.

Throughout, an infinite weight marks an arc that must be kept.
"""
