"""The `cosim` command: it parses, calls and prints."""

from cosim.cli.commands import app, main

__all__ = ["app", "main"]
