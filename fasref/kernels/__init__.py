"""The reference's table for the protocol `Kernels`: the textbook, and the solver's plain loops.

The modules here only translate: arrays become a `Graph`, and our options become the textbook's
arguments.
"""

from fasref.clustering._forest import merge_forest
from fasref.null_models._graph_trades import graph_trades
from fasref.null_models._transpose import transposed
from fasref.ranking._strength import laplacian_times
from fasref.solver._anneal import annealed_order
from fasref.solver._cycles import augmented_lagrangian, short_cycles
from fasref.solver._insertion import insertion_order
from fasref.solver._minimal import minimal_cut
from fasref.solver._routing import routed_cycles
from fasref.solver._rules import leaders, net_arcs
from fasref.solver._small import small_cut
from fasref.solver._subsets import best_orders
from fasref.solver._triangles import odd_ladders, proximal_steps, violated_triangles
from fasref.tables._splitter import split_table
from fasref.tables._typed import pooled_texts

from ._centrality import (
    arc_scores,
    brandes,
    closeness_scores,
    line_digraph,
    node_scores,
    power_scores,
    stationary_scores,
    theorem_sides,
    visit_shares,
)
from ._clustering import modularity, removal_rounds, sorted_rounds
from ._fas import (
    berger_shor_order,
    dfs_order,
    greedy_order,
    kwiksort_order,
    line_graph_cut,
    pagerank_cut,
    simple_order,
    sort_order,
)
from ._null_models import global_trades, sampled_pairs, sampled_totals, single_trades
from ._traversal import component_numbers, descendant_counts, path_finder, period, topological_order

PACKAGE = "fasref"
