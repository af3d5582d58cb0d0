"""The cosmology: from Γ(T) to T* and the washout, be it from a lattice or from the atlas.

Its arrays have a first axis over theories, and one theory is a batch of one. It needs no compiler.
"""
