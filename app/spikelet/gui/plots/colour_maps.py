"""Colour tables for sections and spectra."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np
from PySide6.QtGui import QColor

LEVELS = 255  # the last index of a byte is left for dead traces
_HEAT = ("#05060f", "#2a1a5e", "#80267f", "#d6456c", "#fa9155", "#fdf0b2")


@dataclass(frozen=True)
class ColourMap:
    stops: tuple[str, ...]  # evenly spaced, from the lowest value to the highest
    positive: str = ""  # the names of the two ends
    negative: str = ""

    def reversed(self) -> "ColourMap":
        return ColourMap(self.stops[::-1], self.negative, self.positive)


HEAT = ColourMap(_HEAT)


@cache
def colour_map(name: str) -> ColourMap:
    entry = json.loads(files("spikelet_resources").joinpath("colour_maps.json").read_text("utf-8"))[name]
    return ColourMap(tuple(entry["stops"]), entry["positive"], entry["negative"])


@cache
def colour_table(colours: ColourMap, dead: str) -> list[int]:
    """256 ARGB values: `LEVELS` of the map, then the colour of dead traces."""
    stops = np.array([[colour.red(), colour.green(), colour.blue()] for colour in map(QColor, colours.stops)])
    places = np.linspace(0, len(stops) - 1, LEVELS)
    red, green, blue = (np.rint(np.interp(places, range(len(stops)), channel)).astype(int) for channel in stops.T)
    return [*(0xFF000000 | red << 16 | green << 8 | blue).tolist(), QColor(dead).rgba()]
