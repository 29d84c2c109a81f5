from fasref._digraph import IdArray
from fasref._options import Run
from fasref.randomization._rows import Rows
from fasref.randomization._settings import Variant

def global_trades(matrix: Rows, variant: Variant, rounds: int, seed: int, run: Run) -> IdArray: ...
def single_trades(matrix: Rows, variant: Variant, trades: int, seed: int, run: Run) -> IdArray: ...
