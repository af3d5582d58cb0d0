"""What people read: the summary, figures, tables and report of a plan, from stored results."""
