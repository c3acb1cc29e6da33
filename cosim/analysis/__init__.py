"""What a finished run says: its summary, the views of `cosim trace`, and the report."""
