from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._settings import Forest

def merge_forest(graph: Digraph, longest_first: IdArray, degrees: FloatArray) -> Forest: ...
