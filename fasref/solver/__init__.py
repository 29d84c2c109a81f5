"""The solver: reduce, search, bound and prove. docs/solver.md explains the method and its terms.

Start reading at `_cut`, `_solve` and `_component`. `_tuning` has the numbers that steer them.
Throughout, an infinite weight marks an arc that must be kept.
"""
