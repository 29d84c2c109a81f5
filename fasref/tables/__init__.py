"""Tables, whether they come from text, a workbook, Parquet or a data frame.

Each becomes one `Table`, whose cells are codes into a `Pool` of distinct values. The rules in
`arcs`, `matrices` and `results` look at a sample of its rows to decide what it means, and then
apply that to all rows at once. docs/files.md gives the rules in their order.
"""
