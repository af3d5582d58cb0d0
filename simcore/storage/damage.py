"""A damaged file of the store is renamed, so that the next run makes it again."""


def explained(error: Exception) -> str:
    """The message of an error. If it is about such a file, that is set aside first."""
    path = getattr(error, "damaged", None)
    if path is None or path.parents[2:3] == () or path.parents[2].name != "store":
        return str(error)
    try:
        path.replace(path.with_name(path.name + ".damaged"))
    except OSError:
        return f"{error}. Delete it, and the next run makes it again"
    return f"{error}. It was set aside, and the next run makes it again"
