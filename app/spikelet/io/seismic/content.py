"""Notes on data that open well enough but are not what deconvolution expects."""

import re

import numpy as np

from spikelet.core.arrays import Array
from spikelet.io.seismic import fields
from spikelet.io.seismic.layout import Layout
from spikelet.io.seismic.text_header import decode_text

GATHERS_NOTE = (
    "These are pre-stack gathers. Methods that work trace by trace suit them; those that lean on neighbouring traces "
    "will smear moveout and mix one gather with the next."
)

_DEPTH_KIND = 25  # the trace identification code of depth-domain data
_DEPTH = re.compile(
    r"\bdepth[ -](domain|section|volume|cube|converted)\b|\b(domain|z[ -]?axis|vertical axis)\W+depth\b"
    r"|\b(sample (interval|rate)|depth (step|interval|increment))\W+[\d.]+ ?(m|ft|feet|met(er|re)s?)\b(?![ .]?s)",
    re.IGNORECASE,
)
_DEPTH_MIGRATED = re.compile(r"\b(pre?sdm|psdm|depth[ -]migrat\w+)\b", re.IGNORECASE)
_IN_TIME = re.compile(r"\b(twt|(to|in) time|time[ -](domain|converted))\b", re.IGNORECASE)


def content_notes(layout: Layout, headers: Array, samples: Array) -> list[str]:
    """What the text header, some trace `headers` and some decoded `samples` give away."""
    notes = []
    text = decode_text(layout.text)
    flagged = (fields.TRACE_KIND.view(headers, layout.order) == _DEPTH_KIND).any()
    if flagged or _DEPTH.search(text) or (_DEPTH_MIGRATED.search(text) and not _IN_TIME.search(text)):
        notes.append(
            "The headers suggest a depth section. If so, read ms as metres or feet; the wavelet stretches with "
            "velocity, so deconvolve in time, or within a short window."
        )
    values = samples[np.isfinite(samples) & (samples != 0)]
    if len(values) >= 100 and values.min() > 0:
        notes.append(
            "No sample looked at is negative, as in envelope, attribute or unsigned data. Deconvolution needs signed "
            "amplitudes, and will not give reflectivity from these."
        )
    return notes
