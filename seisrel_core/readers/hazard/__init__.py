"""Hazard curves as they are downloaded: J-SHIS, OpenQuake, USGS, and plain tables."""
