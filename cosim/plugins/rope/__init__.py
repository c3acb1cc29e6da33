"""ROPE, as a plug-in. `plugin.py` lists what it adds. Only this package imports `pyrope`."""
