"""All that reads what earlier releases stored, and gives it in today's form.

What needs a measurement's settings or keys cannot stand here, below the measurements:
`simcore.workflow.upgrade` finds the trajectories of release 1.0 in that way.
"""
