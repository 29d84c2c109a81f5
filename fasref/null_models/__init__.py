"""Chains, statistics and tests around Curveball: what goes beyond the thesis."""
