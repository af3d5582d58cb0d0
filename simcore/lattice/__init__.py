"""Vector lanes, quaternions, lattice geometry and the compiler of site formulas. No physics."""
