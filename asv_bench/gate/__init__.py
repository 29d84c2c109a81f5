"""`make regressions`: compare the work tree with a commit on the benchmarks of `gated.py`.

asv measures one commit after the other, minutes apart, and a shared machine's speed drifts by more
than a regression in that time. So the gate keeps a process of each commit alive, lets them take
turns, and hands the outcome to asv's table. docs/performance.md gives the rules.
"""
