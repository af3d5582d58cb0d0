"""Chains of thermal configurations, from which other measurements start."""
