"""Plain formulas: the model, dimensional reduction, the sphaleron rate. No compiled code."""
