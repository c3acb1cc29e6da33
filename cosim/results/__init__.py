"""The run folder: its tables, capture and manifest, written and read."""
