"""The best few paths under a hop limit, by `tora` or `exact`."""
