"""The size in SI of the units that the papers and engineers use."""

GRAVITY = 9.80665
GAL = 0.01
KGF = GRAVITY
TF = 1000 * KGF

# Years, degrees Celsius and counts stay as they are.
SI_FACTORS: dict[str, float] = {
    **dict.fromkeys(["", "m", "m2", "m4", "s", "Hz", "rad/s", "N", "Pa", "kg", "m/s", "m/s2"], 1.0),
    **dict.fromkeys(["year", "1/year", "degC", "1/degC"], 1.0),
    "%": 0.01,
    "mm": 1e-3,
    "cm": 1e-2,
    "km": 1e3,
    "mm2": 1e-6,
    "cm2": 1e-4,
    "min": 60.0,
    "h": 3600.0,
    "gal": GAL,
    "g": GRAVITY,
    "cm2/s3": 1e-4,
    "kN": 1e3,
    "MN": 1e6,
    "MPa": 1e6,
    "kgf/cm2": KGF * 1e4,
    "kgf/m2": KGF,
    **dict.fromkeys(["tf", "tf/m", "tf/m2", "tf/m3", "tf m"], TF),
}
