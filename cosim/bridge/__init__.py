"""Watched worker processes, and typed calls to them over ZeroMQ."""
