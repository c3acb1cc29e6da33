"""The bridge: it owns the clock, and starts, joins and stops the three processes."""
