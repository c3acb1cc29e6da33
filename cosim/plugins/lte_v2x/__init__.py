"""LTE-V2X mode 4, as a V2V radio."""
