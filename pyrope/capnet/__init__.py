"""CAPNet, the probabilistic network that infers link strength. Importing its parts loads torch."""
