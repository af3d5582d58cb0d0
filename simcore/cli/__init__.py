"""The `simcore` command. Each subcommand imports what it needs only when it runs."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more start slowly, and gain nothing
