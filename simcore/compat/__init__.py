"""What only programs, stored plans and copied rules of earlier releases need.

`old_names` is the one table of the names that have moved, and `finder` serves it.
"""
