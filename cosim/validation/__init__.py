"""`cosim validate`: the installed radio models against outside numbers."""
