"""Users' files: accelerograms, archives, catalogues and hazard curves."""
