"""Relaying: the service, its paths to the cloud, repair on board, and the scoring."""
