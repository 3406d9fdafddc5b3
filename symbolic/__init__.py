"""Periods, epochs and indices as sympy expressions; thresholds; phase diagrams."""
