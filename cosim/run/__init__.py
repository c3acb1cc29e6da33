"""One run: it prepares the inputs, starts the workers and owns the clock."""
