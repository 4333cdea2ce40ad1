"""Structural dynamics: the oscillator kernel, spectra, plane frames, random vibration."""
