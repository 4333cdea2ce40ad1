"""Plain tables of samples, which follow no standard."""
