"""NR sidelink (PC5) as the V2V radio."""
