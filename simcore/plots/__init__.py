"""The look of all figures, and the diagnostic sheets."""
