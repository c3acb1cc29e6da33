"""Carries out in SUMO what drivers and traffic lights are told, and sees whether it holds."""
