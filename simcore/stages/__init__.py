"""The stages of the workflow. Each reads files, calls the numerics and writes files."""
