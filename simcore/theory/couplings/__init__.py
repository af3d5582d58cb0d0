"""A user's theory as a table, read and checked. `simcore.couplings` is its public face."""
