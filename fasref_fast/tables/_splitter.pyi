from fasref.core._options import Report
from fasref.tables._splitter import Splitter
from fasref.tables._table import Table

def split_table(splitter: Splitter, report: Report, /) -> Table: ...
