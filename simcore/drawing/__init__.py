"""The look of all figures, and what figures and tables are made from."""
