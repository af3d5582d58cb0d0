"""Files: where results live, and how they are written whole or not at all."""
