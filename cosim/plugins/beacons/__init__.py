"""Beacons, and the reception of any V2V broadcast: PRR, CBR, PIR and the age of information."""
