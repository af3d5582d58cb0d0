"""What a point is: its name, its couplings, its ensemble, and the statistics that it asks for."""
