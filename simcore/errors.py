"""Failures that the user can act on. The command line prints them without a traceback."""

PREFIX = "simcore: error: "


class SimcoreError(Exception):
    """Base of all failures whose message is complete by itself."""


class InputError(SimcoreError, ValueError):
    """A parameter, table or configuration that cannot be used."""

    def __init__(self, message: str, column: str | None = None) -> None:
        super().__init__(message)
        self.column = column


class SimulationError(SimcoreError):
    """A simulation whose numbers cannot be trusted, such as one that diverged."""


class StorageError(SimcoreError):
    """A file that cannot be read whole, or cannot be written."""


class DiskError(StorageError, OSError):
    """A disk that failed to read or write a file, as a network disk may for a while."""
