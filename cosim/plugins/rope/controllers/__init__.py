"""ROPE, its baselines from the paper, and `rope-plus`."""
