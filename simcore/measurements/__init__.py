"""One folder for each measurement. `registry` finds them all."""
