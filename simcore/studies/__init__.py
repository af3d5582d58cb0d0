"""Tables that compare points with each other and with published values. One module per study."""
