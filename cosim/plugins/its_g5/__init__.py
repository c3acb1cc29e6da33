"""802.11p as the V2V radio."""
