"""ns-3's IP routing protocols between vehicles and roadside units."""
