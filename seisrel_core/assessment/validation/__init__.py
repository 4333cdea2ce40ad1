"""Calculated capacities against cyclic tests of columns."""
