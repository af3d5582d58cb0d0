"""Topological charge, cooling and Lyapunov distances. No files."""
