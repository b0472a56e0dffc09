"""Writes a synthetic grid as netCDF. Its last digits are noise, so it compresses as badly as a real model.

Usage: write-grid.py path format type dimensions variables, as in g.nc NETCDF4 i2 lon=40,lat=20,depth=5 vs,vp
"""
import sys

import netCDF4
import numpy as np

path, format, type, dimensions, variables = sys.argv[1:]
lengths = {name: int(length) for name, length in (pair.split("=") for pair in dimensions.split(","))}
axes = {name: np.linspace(0, {"lon": 40, "lat": 20, "depth": 200}[name], n) for name, n in lengths.items()}
random = np.random.default_rng(1)
with netCDF4.Dataset(path, "w", format=format) as file:
    file.set_fill_off()
    file.synthetic = "true"
    for name, axis in axes.items():
        file.createDimension(name, len(axis))
        file.createVariable(name, "f8", name)[:] = axis
    file["depth"].units = "km"
    for name in variables.split(","):
        stored = file.createVariable(name, type, list(axes))
        stored.units = "km/s"
        if type == "i2":
            stored.setncatts({"scale_factor": 0.0002, "add_offset": 5.0})
        first, *others = axes
        at = dict(zip(others, np.meshgrid(*(axes[other] for other in others), indexing="ij", sparse=True)))
        for i, at[first] in enumerate(axes[first]):
            vs = 3 + at["lon"] / 100 + at["lat"] / 50 + at["depth"] / 200
            stored[i] = vs * (1.8 if name == "vp" else 1) + random.uniform(-1e-3, 1e-3, vs.shape)
