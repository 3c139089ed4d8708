"""The layers of a GIS: shapefiles, GeoPackages, file geodatabases, KML and GeoJSON, as features with columns."""
