from fasref._digraph import Digraph, IdArray
from fasref._options import Run
from fasref.fas._settings import Removal

def cut_components(graph: Digraph, removal: Removal, run: Run) -> IdArray: ...
