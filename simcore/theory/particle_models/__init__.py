"""Theories whose three-dimensional couplings are computed, at any temperature."""
