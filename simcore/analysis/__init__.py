"""Averages, fits and errors, on arrays and xarray objects. No compiled code and no files."""
