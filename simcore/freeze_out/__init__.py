"""What every Γ(T) shares, be it from a lattice or from the atlas. It needs no compiler."""
