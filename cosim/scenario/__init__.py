"""Scenario files: their keys, and reading them."""
