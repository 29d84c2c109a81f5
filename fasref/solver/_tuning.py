"""Every number by which the solver trades time against the cut and the bound.

None of them can make an answer wrong. They were chosen on the benchmarks, so check a change with
`make regressions` and `make ratios BENCH='^solver'`. docs/solver.md explains the terms.

Work is counted in steps. A step is one look at a neighbour in compiled code, about a nanosecond.
Numbers that concern the inside of one kernel stand at the top of its file in `fasref_fast/solver`.
"""

# How much work a call does (`_solve`, `_cut`)

# Steps for each square root of the arcs. Small graphs thus get more steps an arc, since there the
# optimum is within reach. More finds it more often, and makes every hard small graph slower.
STEPS_PER_ROOT_OF_ARCS = 5e6
# Steps at which that growth ends: about a second, at 40,000 arcs.
STEPS_FOR_MID_SIZE = 1e9
# Steps an arc for the largest graphs: a few sweeps of annealing. Fewer leave a clearly larger cut.
FEWEST_STEPS_PER_ARC = 200.0
# Steps that a pass is taken to have had at least, so that growth from a tiny one starts at 1 ms.
FEWEST_STEPS_PER_PASS = 1e6
# The factor from one pass's steps to the next under a time limit. A larger one wastes less on
# short searches, and has its first improvement later.
GROWTH_PER_PASS = 6
# The same for `exact_fas`, where a smaller factor returns to the proof sooner.
GROWTH_PER_PROOF_PASS = 2
# The last timed pass gets this many times the steps that seem to fit, so that the clock ends it.
SPARE_STEPS = 3
# Steps for proofs that seem near once the default pass is over: some five seconds. More proves
# more graphs, and wastes as much on each that it does not prove.
FINISH_STEPS = 6e9
# Arcs below which a component gets a pass of its own before we judge whether its proof is near.
SMALL_COMPONENT_ARCS = 20_000
# That pass, as a share of what the component would get as a graph by itself.
SMALL_COMPONENT_EFFORT = 0.25
# The share of all arcs below which a component's part of a pass is too little for a population.
MINOR_SHARE = 0.05
# The further steps that those components get together, as a share of the default pass.
STEPS_FOR_MINOR = 0.15
# Seconds that the default pass takes on the fastest machine, for a step and for an arc. A time
# limit below that is shared among the stages by the clock, so that none is left out.
LEAST_SECONDS_PER_STEP = 5e-10
LEAST_SECONDS_PER_ARC = 5e-7
# Seconds an arc that a time limit keeps back for making the cut minimal. Too few overrun it.
FINISH_SECONDS_PER_ARC = 5e-7

# Rankings

# Steps that a ranking aims at, as someone waits for it. It gets at least half the default's.
RANKING_STEPS = 4e8
# The share of `FINISH_STEPS` that a ranking spends on a near proof.
RANKING_PATIENCE = 0.1
# The share of the default's work for each resample of a bootstrap, which only shows variation.
RESAMPLE_EFFORT = 0.05

# Reductions and small components (`_reduction`, `_subsets`, `_small`)

# Rounds of reductions go on while one removes this share of the arcs. Less shrinks a little more,
# and takes many rounds on long chains.
WORTHWHILE_REDUCTION = 0.02
# Arcs that all rounds together may look at before that rule applies.
CHEAP_REDUCTION_WORK = 1_000_000
# What a round costs beside its arcs, counted in arcs.
REDUCTION_ROUND_OVERHEAD = 2_000
# Nodes up to which the 2ⁿ subsets of dynamic programming cost less than setting up a search.
MAX_TINY_NODES = 12
# Path searches that the kernel for small graphs may make: some milliseconds, which is what the
# other stages need to get started. More solves more graphs there, and delays the others.
SMALL_STEPS = 50_000

# The stages' shares of a pass (`_component`)

# The share for a first search, which gives the bounds a good order to start from.
FIRST_SEARCH = 0.02
# The share for branching before the main search. It ends easy graphs early.
FIRST_PROOF = 0.3
# The share for the main search. More gives smaller cuts where no proof comes.
MAIN_SEARCH = 0.8
# Passes' worth of steps that `exact_fas` gives to branching in each pass.
INSISTENT_PROOF = 6
# The share of the remaining time that `exact_fas` lets the main search take.
INSISTENT_SEARCH_TIME = 0.2
# Passes' worth of steps for a last branching where cycles are long, as the LP is nearly integral.
LAST_PROOF = 5
# Arcs from which that last branching is left out, since its LP would not finish.
MOST_ARCS_FOR_LAST_PROOF = 40_000
# Steps from which a timed pass is worth a second thread for the bound.
FEWEST_STEPS_FOR_TWO_THREADS = 5e7
# Steps an arc from which a pass can afford more than the main search and a quick bound.
AMPLE_STEPS_PER_ARC = 2000

# The search for a better order (`_incumbent`)

# Temperatures of annealing, in typical weights of a cut arc. A hotter start leaves a poor order
# behind, and a colder one keeps what a good order has. These start the main search, the first
# search, and the polish of a rounded LP solution. The last is also where annealing ends.
HOT = 0.5
WARM = 0.25
COLD = 0.045
# The temperature at which it ends in a large graph of high degree, which freezes sooner.
FREEZING = 0.09
# The quantile of the cut arcs' weights that scales the final temperature. A lower one settles
# light arcs too, and spends longer at temperatures where heavy ones no longer move.
LIGHT_QUANTILE = 0.1
# Nodes above which a graph is too large for a population of orders to pay.
POPULATION_NODES = 600
# Arcs a node below which, in such a graph, the rounded LP leads further than hot annealing.
LOW_DEGREE = 8
# Arcs a node below which cycles are long, as in circuits, and single moves gain little.
LONG_CYCLES_DEGREE = 4
# The share of the n × n matrix that arcs must fill for best insertion to beat annealing.
DENSE_FILL = 1 / 6
# Nodes up to which that matrix is built. It takes memory by their square.
MAX_MATRIX_NODES = 4000
# Steps an arc for the cold search that polishes a rounded LP solution. More slows each rounding.
POLISH_STEPS_PER_ARC = 100

# Which bound is used, and when branching is worth it (`_provers`)

# Arcs a node from which the triangle LP beats the cycle LP in a dense graph.
TRIANGLES_DEGREE = 8
# It also does in a banded graph: one with this many arcs a node that fill this share of the matrix.
BANDED_DEGREE = 32
BANDED_FILL = 1 / 40
# The cost, in units of weight, up to which its floats can tell a cut from one that is 1 cheaper.
MOST_TRIANGLE_UNITS = 1e8
# The gap, as a share of the cost or else in typical cut arcs, within which a pass tries branching.
# Wider gaps are seldom closed, and the steps are better spent on the search.
PROMISING_GAP = 0.02
PROMISING_GAP_ARCS = 4
# Packed cycles up to which branching is tried whatever the gap, since the LP is tiny.
FEW_CYCLES = 200
# The gap, as a share of the cost, within which a proof by the cycle LP counts as near.
NEAR_GAP = 0.0125
# It must also be within this many typical cut arcs, or the next number if the LP is small.
NEAR_GAP_ARCS = 4
NEAR_GAP_ARCS_IF_SMALL = 10
# Arcs below which the LP counts as small.
SMALL_LP_ARCS = 10_000
# The gap, as a share of the cost, within which a proof by the triangle LP counts as near.
NEAR_TRIANGLE_GAP = 0.00625
# Steps for a near proof by the cycle LP, for each cubed arc. A small LP that needs more is hard.
NEAR_STEPS_PER_CUBED_ARC = 1.5
# Steps for a near proof by the triangle LP. It takes a third of these, or else minutes.
NEAR_TRIANGLE_STEPS = 4e9
# Nodes for which a graph of `BANDED_DEGREE` first gets its cut routed. With fewer the LP is soon
# as good, and with more the bit sets take over 100 MB.
ROUTED_NODES = range(400, 20_000)
# The share of a pass that routing may take. It seldom needs as much.
ROUTING_SHARE = 0.5
# The share of a pass for the packing. More raises the bound, and delays the search.
PACKING_SHARE = 0.12
# The same where cycles are long. There the packing's prices also give the best orders.
LONG_CYCLES_PACKING_SHARE = 0.6
# A heavy arc takes several cycles to fill, so that share grows with the square of a cut arc's
# weight over the lightest weight. This caps the ratio.
MOST_WEIGHT_FACTOR = 3
# The share of the remaining time that a bound may take from the search.
MOST_BOUND_TIME = 0.6

# The packing of cycles (`_packing`)

# The augmented Lagrangian's penalty. A larger one moves the prices faster, and less steadily.
PENALTY = 0.7
# Its sweeps between two searches for new cycles. More fit the known cycles better, and find fewer.
SWEEPS_PER_PACKING_ROUND = 20
# Steps that the search for one cycle may take at first. Most cycles lie near, so a short reach
# finds many cheaply, and misses the long ones.
FIRST_REACH = 2000
# The first reach is longer if the budget still allows this many rounds at it.
ROUNDS_AT_FIRST_REACH = 30
# The reach grows by this factor after a round that lifts the bound by less than the next share.
REACH_GROWTH = 1.4
GOOD_PACKING_GAIN = 0.004
# Each arc's price gets a surcharge, which favours short cycles and hides the barely violated ones.
# It is this number over the reach, kept between the next two.
SURCHARGE_TIMES_REACH = 100
MIN_SURCHARGE = 0.003
MAX_SURCHARGE = 0.01
# The share by which a round must lift the bound to count as a gain.
MIN_PACKING_GAIN = 0.001
# The packing stops after this many times the rounds that its last gain took, plus the next number.
# More waits out longer plateaus.
PACKING_PATIENCE = 1.3
FEWEST_PACKING_ROUNDS = 4
# The share of the packing's remaining work that one search for cycles may take.
CYCLE_SEARCH_SHARE = 0.7

# Branch and cut on the cycle LP (`_branching`, `_lp`, `_zero_half`, `_highs`)

# Rounds of adding violated cycles: at the root, after zero-half cuts, and in a branch. More
# tighten each LP, and soon cost more than the branches that they save.
ROOT_ROUNDS = 8
ROUNDS_PER_ZERO_HALF = 2
BRANCH_ROUNDS = 1
# Branches from one rounding of the LP's solution to the next. Fewer find a better cut sooner.
BRANCHES_PER_ROUNDING = 8
# The share of the gap that a round of zero-half cuts must close for another round to follow.
MIN_ZERO_HALF_GAIN = 0.08
# What the surcharges on the arcs of a cycle add up to at most. They keep the LP's rows short.
CYCLE_SURCHARGE = 0.01
# Branchings without guidance from the LP after which we give up, as its floats do not suffice.
MAX_BLIND_SPLITS = 2000
# Units of weight that random discounts take off a whole cut. They spare the simplex method its
# ties, and weaken the bound by as much, so they stay well below 1.
PERTURBATION = 0.2
# The slack above which a row ages by one LP solution.
AGEING_SLACK = 1e-3
# The age at which a row may go. Older rows slow the LP, and younger ones must be found again.
MAX_ROW_AGE = 12
# The slack up to which a row goes into zero-half cuts. More finds more, in a larger elimination.
MAX_ZERO_HALF_SLACK = 0.1
# The violation from which a zero-half cut lifts the bound enough to be added.
MIN_ZERO_HALF_VIOLATION = 0.1
# Cells of the elimination's matrix up to which it is run: some 10 ms.
MAX_ZERO_HALF_CELLS = 4_000_000
# Zero-half cuts that a round adds, and the arcs in each. More or longer ones slow the LP down.
MAX_ZERO_HALF_ROWS = 50
MAX_ZERO_HALF_SIZE = 400
# Steps that HiGHS runs at a time: some 30 ms. It cannot hear Ctrl-C, and each restart costs time.
STEPS_PER_HIGHS_SLICE = 30_000_000

# Branch and cut on the triangle LP (`_ordering`, `_ordering_tree`)

# The step size: a pair turns by this times its reduced cost over its weight. Larger steps move the
# fractional order faster, and the duals more slowly.
STEP_SIZE = 0.5
# The share of the mean weight that is added to each pair's there, lest light pairs jump about.
LEAST_PAIR_WEIGHT = 0.2
# Factors on the step size, used in turn once there are ladders, to move the order and the duals.
STEP_FACTORS = (60, 15, 4)
# Proximal steps between two searches for violated triangles.
PROXIMAL_STEPS_PER_ROUND = 10
# Rounds between two computations of the bound, which we call checks.
ROUNDS_PER_CHECK = 3
# Ladders cost as much as the rounds, so they begin once two checks close less of the gap than this.
TRIANGLES_STALL = 0.1
# A bound has stalled if it has had so many checks, and their last third closed less than this share
# of the gap. Earlier stalls branch sooner, into a larger tree. These two are for the root.
ROOT_STALL_CHECKS = 14
ROOT_STALL_SHARE = 0.15
# The same below the root.
BRANCH_STALL_CHECKS = 3
BRANCH_STALL_SHARE = 0.5
# The share below which the root's bound has converged, so that more time goes to the search.
CONVERGED_SHARE = 0.03
# The check of the first dive, and the factor to the next. Dives find orders, and add no bound.
FIRST_DIVE = 7
DIVE_SPACING = 1.5
# Branchings from one dive to the next.
BRANCHES_PER_DIVE = 8
# Rounds in a dive, and the factor by which each pushes a pair away from one half. A gentler dive
# finds better orders, and takes longer.
DIVE_ROUNDS = 10
DIVE_PUSH = 1.5
# How far a pair must be from either way round for branching on it to change the bound.
LEAST_BRANCHING_SHARE = 0.05
# How often a branch may stall with no such pair before the cycle LP takes the proof over.
MAX_STALLS = 5

# What work outside the kernels counts as, in steps. These estimates shift the shares above.

# Rounding an LP solution: once, and for each arc.
ROUNDING_STEPS = 200_000
ROUNDING_STEPS_PER_ARC = 100
# A round of the packing: once, and for each arc of the graph and of its cycles.
PACKING_ROUND_STEPS = 150_000
PACKING_STEPS_PER_ENTRY = 20
# A round of the triangle LP: once, and for each pair and each arc of its rows.
TRIANGLE_ROUND_STEPS = 300_000
TRIANGLE_STEPS_PER_ENTRY = 45
# A call of HiGHS: once, and in each iteration for each entry and each row.
HIGHS_CALL_STEPS = 300_000
HIGHS_STEPS_PER_ENTRY = 2
HIGHS_STEPS_PER_ROW = 60
# The iterations that starting HiGHS is worth.
HIGHS_ITERATIONS_PER_START = 10
# The elimination for zero-half cuts: for each pivot, and the cells that one step covers.
ZERO_HALF_STEPS_PER_PIVOT = 10_000
ZERO_HALF_CELLS_PER_STEP = 500
