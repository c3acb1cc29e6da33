"""Our own plug-ins. Each folder's `plugin.py` declares it, and removing the folder removes it."""
