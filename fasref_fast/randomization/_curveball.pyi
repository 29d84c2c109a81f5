from fasref.core._digraph import IdArray
from fasref.core._options import Run
from fasref.core._rows import Rows
from fasref.core._variants import Variant

def global_trades(matrix: Rows, variant: Variant, rounds: int, seed: int, run: Run) -> IdArray: ...
def single_trades(matrix: Rows, variant: Variant, trades: int, seed: int, run: Run) -> IdArray: ...
