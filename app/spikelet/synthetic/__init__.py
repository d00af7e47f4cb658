"""Generated sections with a known reflectivity."""
