"""From the files that users edit to a checked plan of what to simulate."""
