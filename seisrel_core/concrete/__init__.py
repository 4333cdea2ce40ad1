"""Reinforced concrete: material laws, the fibre section, the pier, shear."""
