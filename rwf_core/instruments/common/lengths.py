"""Lengths that more than one instrument must be told, and the units in which files state lengths."""

from .choices import Length, Parameter

METERS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "µm": 1e-6, "μm": 1e-6, "micron": 1e-6, "microns": 1e-6}
METERS |= {"nm": 1e-9, "pm": 1e-12, "a": 1e-10, "å": 1e-10, "angstrom": 1e-10, "angstroms": 1e-10}
METERS |= dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0)

NANOMETERS, MICROMETERS = Length("nm", "nanometers", 1e-9), Length("µm", "micrometers", 1e-6)
WAVELENGTH = Parameter("wavelength", "Wavelength", "Of the light, in a vacuum.", length=NANOMETERS)
