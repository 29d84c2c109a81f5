from fasref.core._digraph import FloatArray
from fasref.core._options import Run
from fasref.core._settings import Convergence, Surfer

def solve_by_components(
    spreader: object,
    surfer: Surfer,
    result: FloatArray,
    jumping: float,
    convergence: Convergence,
    run: Run,
) -> bool: ...
