"""Runs applications that are written in Python. docs/how-to/applications.md describes them."""
