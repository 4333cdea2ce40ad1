"""Steel portal-frame piers: their stresses, periods and sizing."""
