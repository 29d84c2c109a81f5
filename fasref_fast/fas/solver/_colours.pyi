import numpy as np
from numpy.typing import NDArray

from fasref._digraph import Digraph, IdArray

def colours_of(graph: Digraph, degrees: NDArray[np.int64]) -> IdArray: ...
