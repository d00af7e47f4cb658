"""What a deconvolution gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from spikelet.core.arrays import Array
from spikelet.core.section import Section
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Method
from spikelet.numerics.filters import Band, band_pass, checked_band, convolve, mute_like


@dataclass(frozen=True, eq=False)
class Result:
    """One deconvolved stack. `data` has the input's shape and time axis."""

    data: Array
    input: Section = field(repr=False)
    method: Method  # as used, with every "auto" replaced by its value
    wavelet: Wavelet | None  # as used or found; None if the method has no wavelet
    std: Array | None = None  # the posterior standard deviation, before any band-pass
    band: Band | None = None
    operator: Wavelet | None = None  # the filter, for methods that design one
    notes: tuple[str, ...] = ()  # what each "auto" rested on, and warnings
    extras: Mapping[str, Array] = field(default_factory=dict, repr=False)  # diagnostics, one row for each trace

    @cached_property
    def section(self) -> Section:
        """The result under the input's headers, with a record of how it was made."""
        return self.as_section(self.data)

    def as_section(self, data: Array, what: str = "") -> Section:
        """`data` under the input's headers, recorded as `what` of this deconvolution."""
        band = "" if self.band is None else " band=" + ",".join(f"{corner:g}" for corner in self.band)
        step = f"{what + ' of ' if what else ''}{self.method.describe()}{band}"
        source = self.input
        return Section(data, source.dt, source.t0, source.notes, source.headers, (*source.history, step))

    def band_passed(self, band: Band | None) -> "Result":
        """This result through a band-pass, with its top mute kept."""
        if band is None:
            return self
        band = checked_band(band, self.input.dt)
        return replace(self, data=mute_like(band_pass(self.data, self.input.dt, band), self.data), band=band)

    @cached_property
    def fit(self) -> Array:
        """Wavelet ∗ result: what the result explains of the input. With no wavelet, the result itself."""
        return self.data if self.wavelet is None else convolve(self.data, self.wavelet)

    @cached_property
    def residual(self) -> Array:
        """The input minus `fit`, and zero on dead traces."""
        return (self.input.data - self.fit) * self.input.live[:, None]
