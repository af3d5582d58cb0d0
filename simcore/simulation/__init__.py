"""Chains and trajectories: dynamics and observables in step, able to stop and resume. No files."""
