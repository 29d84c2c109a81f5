"""Adjacency matrices and presence tables."""
