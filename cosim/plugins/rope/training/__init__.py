"""Data sets and models for a deployment: collecting, training, storing and finding them."""
