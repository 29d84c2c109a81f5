"""Curveball for bipartite graphs, after Hagemann's thesis."""
