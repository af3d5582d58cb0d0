"""The Hamiltonian, its integrators, the Gauss law and the thermalisers. No files."""
