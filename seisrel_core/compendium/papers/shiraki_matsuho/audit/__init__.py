"""What the audit measures in each variant, and the tables of its detective work."""
