import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import Digraph, IdArray

def colours_of(graph: Digraph, degrees: NDArray[np.int64]) -> IdArray: ...
