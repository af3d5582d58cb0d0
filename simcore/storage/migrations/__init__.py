"""All that reads what earlier releases stored, and gives it in today's form.

This package lies below the measurements. Where it needs their keys, they pass it paths or tasks.
"""
