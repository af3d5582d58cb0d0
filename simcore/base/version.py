"""The release. The build reads it here too."""

__version__ = "1.2.0"
