"""Scenario files: their keys, reading them, and the plug-ins and code that they can name."""
