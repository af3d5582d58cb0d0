"""What the rules in workflow/rules ask about a plan, and what a run does as it starts and ends."""

from simcore.base.moved import from_release_1 as __getattr__  # noqa: F401
