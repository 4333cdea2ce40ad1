"""The formats of strong-motion agencies, one module for each."""
