"""All that reads what earlier releases stored, and gives it in today's form."""
