"""Errors, fits and limits that several measurements share. No compiled code and no files."""
