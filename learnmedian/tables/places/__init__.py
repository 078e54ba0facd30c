"""Reading coordinates: degrees, geometry columns, coordinate systems and stray rows."""
