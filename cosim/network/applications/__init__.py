"""Runs applications that are written in Python. docs/applications.md describes them."""
