"""Reads the service at the given address with OWSLib, and prints what it found as JSON."""
import json
import sys

from owslib.ogcapi import Collections
from owslib.util import ServiceException
from owslib.wmts import WebMapTileService

root = sys.argv[1]
wmts = WebMapTileService(f"{root}/wmts")
layer = wmts["ramp:vs"]
tile = dict(layer="ramp:vs", style="upper", tilematrix="6", row=24, column=12)
try:
    wmts.gettile(**tile, depth="deep down")
    refusal = None
except ServiceException as error:
    refusal = str(error)

edr = Collections(f"{root}/edr")
print(json.dumps({
    "title": layer.title,
    "styles": list(layer.styles),
    "legend": layer.styles["sd"]["legend"],
    "tile": wmts.gettile(**tile, depth=42).read().hex(),
    "refusal": refusal,
    "conformance": edr.conformance()["conformsTo"],
    "collections": [each["id"] for each in edr.collections()["collections"]],
    "collection": edr.collection("ramp"),
    # This release has no EDR class, and _request is what the later one calls.
    "position": edr._request("collections/ramp/position", kwargs={"coords": "POINT(-110.2 40.3)", "z": 42}),
}))
