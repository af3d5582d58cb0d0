"""What every other package builds on: declared settings, records of arrays, our own files."""
