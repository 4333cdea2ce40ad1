"""Ground motions: records, file formats, the default ensemble, stochastic models."""
