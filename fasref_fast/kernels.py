"""The tuned table for the protocol `Kernels`."""

from .centrality._betweenness import brandes
from .centrality._closeness import closeness_scores
from .centrality._line_graph import line_digraph
from .centrality._pagerank import power_scores, stationary_scores
from .centrality._paths import PathFinder, descendant_counts
from .centrality._period import period
from .centrality._simplified import arc_scores, node_scores
from .centrality._surfer import visit_shares
from .centrality._theorem import theorem_sides
from .centrality._traversal import component_numbers, topological_order
from .clustering._forest import merge_forest
from .clustering._modularity import modularity
from .clustering._once import sorted_rounds
from .clustering._recomputed import removal_rounds
from .fas._baselines import berger_shor_order, dfs_order, kwiksort_order
from .fas._greedy import greedy_order
from .fas._removal import line_graph_cut, pagerank_cut
from .fas._simple import simple_order
from .fas._sort import sort_order
from .null_models._chains import graph_trades, sampled_pairs, sampled_totals
from .null_models._curveball import global_trades, single_trades
from .null_models._transpose import transposed
from .ranking._strength import laplacian_times
from .solver._anneal import annealed_order
from .solver._cycles import augmented_lagrangian, short_cycles
from .solver._insertion import insertion_order
from .solver._minimal import minimal_cut
from .solver._routing import routed_cycles
from .solver._rules import leaders, net_arcs
from .solver._small import small_cut
from .solver._subsets import best_orders
from .solver._triangles import odd_ladders, proximal_steps, violated_triangles
from .tables._pool import pooled_texts
from .tables._splitter import split_table

PACKAGE = "fasref_fast"
path_finder = PathFinder
