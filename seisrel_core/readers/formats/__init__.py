"""Accelerogram file formats: from the bytes of one file to its channels."""
