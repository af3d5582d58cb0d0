"""What a stage, a task and a measurement are, what they cost, and where their files live."""
