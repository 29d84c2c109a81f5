"""Betweenness clustering, after Karch and Kersting."""
