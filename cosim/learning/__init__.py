"""Data sets and models for a world: collecting, training, storing and finding them."""
