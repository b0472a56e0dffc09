"""Writes one synthetic grid, too large for one slab, in several layouts. Usage: write-slabs.py folder"""
import sys

import netCDF4
import numpy as np

axes = {"depth": np.arange(30.0), "lat": np.arange(190) / 10, "lon": np.arange(210) / 10}
level, row, column = np.meshgrid(*(np.arange(len(axis)) for axis in axes.values()), indexing="ij")
# Metres a second, so that a packed file holds it exactly.
speed = 3000.0 + 31 * level + (7 * row + 3 * column) % 401


def write(name, format, order, values, type="f4", record=None, flip=(), attributes={}, **storage):
    with netCDF4.Dataset(f"{sys.argv[1]}/{name}.nc", "w", format=format) as file:
        for axis in order:
            file.createDimension(axis, None if axis == record else len(axes.get(axis, "12")))
        for axis, given in axes.items():
            file.createVariable(axis, "f8", axis)[:] = given[::-1] if axis in flip else given
        file["depth"].units = "km"
        for variable, held in {"vs": values, "vp": np.where(values > 0, 2 * values, values)}.items():
            held = np.flip(held, [list(axes).index(axis) for axis in flip])
            held = held.transpose([list(axes).index(axis) for axis in order if axis in axes])
            if "time" in order:
                held = np.stack([held, held + 100], order.index("time"))
            stored = file.createVariable(variable, type, order, **storage)
            stored.set_auto_maskandscale(False)
            stored.setncatts({"units": "m/s", **attributes})
            stored[:] = held


usual, turned = ["depth", "lat", "lon"], ["lon", "lat", "depth"]
packed = {"units": "km/s", "scale_factor": 0.001}
write("classic", "NETCDF3_CLASSIC", usual, speed)
write("records", "NETCDF3_64BIT_OFFSET", turned, speed, "i2", "lon", ["lat"], packed)
write("times", "NETCDF3_64BIT_DATA", ["time", *usual], speed, "f8", "time")
write("contiguous", "NETCDF4", ["lat", "depth", "time", "lon"], speed, flip=["depth"])
write("chunked", "NETCDF4", turned, speed, "i2", None, ["lon"], packed, chunksizes=[200, 170, 16], zlib=True)
holed = speed.copy()
holed[0, 0, 1], holed[0, 0, 2], holed[-1, -1, -1] = -999, 20, -9999
write("holed", "NETCDF4", usual, holed, attributes={"valid_min": 1000.0})
