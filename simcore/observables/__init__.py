"""Topological charge and cooling. No files."""
