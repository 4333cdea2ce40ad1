"""Reliability: sampling, exceedance, first passage, load combination, damage, cost."""
