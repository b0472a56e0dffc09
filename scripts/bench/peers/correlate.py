"""The default recipe of `correlate` on vertical records at 1 sample a second, in NumPy and SciPy.

It is written to be quick: libmseed decodes, all is in single precision, both filters act on one spectrum, responses
are evaluated once, and only the band is kept and summed over days before it is transformed back.
"""
import ctypes as c
import glob
import itertools
import json
import os
import sys

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

START, COUNT, MARGIN, SIZE, LAGS, SUBSTACKS = 1000, 83000, 500, 131072, 3600, 6
LENGTH = COUNT + 2 * MARGIN
BAND = slice(SIZE // 200, SIZE // 4)
HZ = np.arange(SIZE // 2 + 1)[BAND] / SIZE


class Trace(c.Structure):
    """MSTrace of libmseed 2."""


Trace._fields_ = [(name, c.c_char * 11) for name in ("network", "station", "location", "channel")] + [
    ("quality", c.c_char), ("type", c.c_char), ("start", c.c_int64), ("end", c.c_int64), ("rate", c.c_double),
    ("covered", c.c_int64), ("samples", c.POINTER(c.c_int32)), ("count", c.c_int64), ("sample_type", c.c_char),
    ("private", c.c_void_p), ("state", c.c_void_p), ("next", c.POINTER(Trace))]


class Group(c.Structure):
    _fields_ = [("count", c.c_int32), ("traces", c.POINTER(Trace))]


LIBMSEED = c.CDLL("libmseed.so.2")


def read_day(path):
    """Each station's samples, with NaN in the gaps, and their delay."""
    group, stations = c.POINTER(Group)(), {}
    LIBMSEED.ms_readtraces(c.byref(group), path.encode(), -1, c.c_double(-1), c.c_double(-1), 0, 1, 1, 0)
    link = group.contents.traces
    while link:
        trace = link.contents
        link = trace.next
        middle = (trace.start + trace.end) / 2e6
        lead = trace.start / 1e6 - middle // 86400 * 86400 - START + MARGIN
        first = round(lead)
        low, high = max(0, first), min(LENGTH, first + trace.count)
        if high <= low:
            continue
        name = f"{trace.network.decode()}.{trace.station.decode()}"
        samples, _ = stations.setdefault(name, (np.full(LENGTH, np.nan, np.float32), lead - first))
        samples[low:high] = np.ctypeslib.as_array(trace.samples, (trace.count,))[low - first:high - first]
    LIBMSEED.mst_freegroup(c.byref(group))
    return stations


def cosines(stop):
    rise = np.clip((HZ - 1 / stop) / (1 / 150 - 1 / stop), 0, 1)
    fall = np.clip((1 / 4 - HZ) / (1 / 4 - 1 / 5), 0, 1)
    return ((np.sin(rise * np.pi / 2) * np.sin(fall * np.pi / 2)) ** 2).astype(np.float32)


TAPER, PREFILTER = cosines(200), cosines(200) * cosines(170)
QUAKES = (1 / (1 + ((HZ ** 2 - 1 / 750) / (HZ * (1 / 15 - 1 / 50))) ** 8)).astype(np.float32)
TIME = np.arange(LENGTH, dtype=np.float32) - np.float32((LENGTH - 1) / 2)
TREND = TIME / (TIME @ TIME)
EDGE = (np.sin(np.arange(MARGIN) / MARGIN * np.pi / 2) ** 2).astype(np.float32)


def inverse_response(path, delay):
    """From the first stage's poles and zeros in a RESP file."""
    s, response, stage = 2j * np.pi * HZ, 1e-9, None
    for words in map(str.split, open(path)):
        key = words[0] if words else ""
        if key == "B053F03":
            s = 1j * HZ * (1 if words[4] == "B" else 2 * np.pi)
        elif key == "B053F07":
            response = response * float(words[-1])
        elif key in ("B053F10-13", "B053F15-18"):
            factor = s - complex(float(words[2]), float(words[3]))
            response = response * factor if key == "B053F10-13" else response / factor
        elif key == "B058F03":
            stage = words[-1]
        elif key == "B058F04" and stage == "0":
            response = response * float(words[-1])
            break
    return (PREFILTER / response * np.exp(-2j * np.pi * HZ * delay)).astype(np.complex64)


WHOLE = np.zeros(SIZE // 2 + 1, np.complex64)


def to_time(band):
    WHOLE[BAND] = band
    return fft.irfft(WHOLE)


def whiten(samples, inverse):
    gaps = np.isnan(samples)
    if gaps.any():
        if gaps[MARGIN:-MARGIN].mean() > 0.1:
            return None
        samples[gaps] = np.interp(TIME[gaps], TIME[~gaps], samples[~gaps])
    centre = np.median(samples[::325])
    if max(samples.max() - centre, centre - samples.min()) > 1e5 * np.median(np.abs(samples[::325] - centre)):
        return None
    samples -= samples.mean()
    samples -= TIME * (samples @ TREND)
    samples[:MARGIN] *= EDGE
    samples[-MARGIN:] *= EDGE[::-1]
    ground = fft.rfft(samples, SIZE)[BAND] * inverse
    trace = to_time(ground)[:LENGTH]
    trace /= uniform_filter1d(np.abs(to_time(ground * QUAKES)[:LENGTH]), 81)
    trace[gaps] = 0
    spectrum = fft.rfft(trace[MARGIN:-MARGIN], SIZE)[BAND]
    return spectrum * (TAPER / uniform_filter1d(np.abs(spectrum), 41))


def main(records, responses, out):
    files, inverses, sums = sorted(glob.glob(f"{records}/*")), {}, {}
    for day, path in enumerate(files):
        spectra = {}
        for name, (samples, delay) in read_day(path).items():
            key = name, round(delay, 4)
            if key not in inverses:
                inverses[key] = inverse_response(f"{responses}/RESP.{name}..LHZ", delay)
            spectrum = whiten(samples, inverses[key])
            if spectrum is not None:
                spectra[name] = spectrum
        conjugates = {name: spectrum.conj() for name, spectrum in spectra.items()}
        for pair in itertools.combinations(sorted(spectra), 2):
            parts, part = sums.setdefault(pair, {}), day * SUBSTACKS // len(files)
            if part not in parts:
                parts[part] = np.zeros(len(HZ), np.complex64)
            parts[part] += conjugates[pair[0]] * spectra[pair[1]]
    os.makedirs(out, exist_ok=True)
    for (first, second), parts in sums.items():
        total = 0
        for part, spectrum in parts.items():
            circular = to_time(spectrum)
            lags = np.concatenate((circular[-LAGS:], circular[:LAGS + 1]))
            lags.tofile(f"{out}/{first}_{second}.{part + 1}.f32")
            total = total + lags
        total.tofile(f"{out}/{first}_{second}.f32")


order = json.load(sys.stdin)
main(order["records"], order["responses"], order["out"])
print(json.dumps({"cpu": sum(os.times()[:2])}))
