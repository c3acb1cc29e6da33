"""Trips, and the process that runs SUMO."""
