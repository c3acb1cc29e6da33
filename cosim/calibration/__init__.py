"""Fits the street model to a drive test, and scores it beside simpler ones."""
