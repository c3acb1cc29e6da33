"""Users' ns-3 modules: writing a first one, building them, and loading them."""
