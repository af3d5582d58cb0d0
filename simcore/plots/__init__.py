"""Figures, from results in memory. One module per study; a function gives (figure, caption)."""
