"""ETSI's messages over GeoNetworking, and each station's local dynamic map."""
