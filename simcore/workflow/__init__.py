"""What the rules in workflow/rules ask about a plan, and what a run does as it starts and ends."""
