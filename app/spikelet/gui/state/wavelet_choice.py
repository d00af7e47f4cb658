"""Where a stack's wavelet comes from, and how it is shaped."""

from dataclasses import dataclass, replace

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.section import Section, Window
from spikelet.core.settings import AUTO, Auto, Kind, setting
from spikelet.core.wavelet import Wavelet
from spikelet.gui.state.corners import Cornered, corner
from spikelet.wavelets.analytic import butterworth, klauder, ormsby, ricker
from spikelet.wavelets.phase import POLARITY_NOTE, kurtosis_phase
from spikelet.wavelets.shaping import minimum_phase, rotated, shifted, tapered, unit_peak
from spikelet.wavelets.statistical import estimate_wavelet

STORED = "from the list"
_MADE = ("statistical", "Ricker", "Ormsby", "Butterworth", "Klauder")
_ORMSBY = ("source", ("Ormsby",))
_TWO_CORNERS = ("source", ("Butterworth", "Klauder"))


@dataclass(frozen=True)
class NamedWavelet:
    name: str
    wavelet: Wavelet
    overlaid: bool = False


@dataclass(frozen=True)
class WaveletChoice(Cornered):
    source: str = setting(
        "statistical",
        "Source",
        "Statistical takes the spectrum of the design window. The others are formulas, or a wavelet from the list.",
        kind=Kind.CHOICE,
        choices=(*_MADE, STORED),
    )
    frequency: float = setting(
        30.0,
        "Frequency",
        "The peak frequency. More makes the wavelet shorter.",
        unit="Hz",
        span=(5, 100),
        limits=(0.01, 1e6),
        only_when=("source", ("Ricker",)),
    )
    low: float = setting(
        8.0,
        "Low",
        "The band's low end. More makes the side lobes ring.",
        unit="Hz",
        span=(1, 30),
        only_when=_TWO_CORNERS,
    )
    high: float = setting(
        60.0, "High", "The band's high end. More narrows the peak.", unit="Hz", span=(31, 120), only_when=_TWO_CORNERS
    )
    low_cut: float = corner("low_cut", 5.0, _ORMSBY)
    low_pass: float = corner("low_pass", 10.0, _ORMSBY)
    high_pass: float = corner("high_pass", 50.0, _ORMSBY)
    high_cut: float = corner("high_cut", 70.0, _ORMSBY)
    phase: str = setting(
        "zero",
        "Phase",
        "Zero suits most processed data, and minimum suits raw impulsive sources. The scan finds the rotation that "
        "makes the data spikiest, but cannot tell polarity.",
        kind=Kind.CHOICE,
        choices=("zero", "minimum", "kurtosis scan"),
        only_when=("source", _MADE),
    )
    length: float | Auto = setting(
        AUTO,
        "Length",
        "More follows finer detail of the spectrum, and starts to take in geology; less is smoother.",
        kind=Kind.TIME,
        span=(0.04, 0.6),
        limits=(1e-5, 10),
        auto=True,
        only_when=("source", _MADE),
    )
    taper: float = setting(
        0.0,
        "Taper",
        "The share of each side that is faded out. More calms the tails and smooths the spectrum.",
        limits=(0, 1),
    )
    rotation: float = setting(
        0.0,
        "Rotation",
        "Added to the phase at every frequency. 90° either way turns a peak into a doublet, "
        "and 180° reverses polarity.",
        unit="°",
        span=(-180, 180),
        limits=(-360, 360),
    )
    shift: float = setting(
        0.0,
        "Shift",
        "More delays the wavelet, which moves the result up; less moves it down.",
        kind=Kind.TIME,
        span=(-0.04, 0.04),
        limits=(-1, 1),
    )
    stored: NamedWavelet | None = None

    @classmethod
    def of(cls, name: str, wavelet: Wavelet) -> "WaveletChoice":
        return cls(source=STORED, stored=NamedWavelet(name, wavelet))

    @property
    def name(self) -> str:
        if self.source == STORED and self.stored is not None:
            return self.stored.name
        return f"Ricker {self.frequency:.3g} Hz" if self.source == "Ricker" else self.source.capitalize()

    def build(self, section: Section, window: Window | None, datum: Array | None) -> tuple[Wavelet, str]:
        """The wavelet at the section's interval, and a remark on it if one is due."""
        if datum is not None and window is not None:
            section, window = section.cut(window, datum), None
        wavelet = unshaped = self._unshaped(section, window)
        remark = ""
        if self.uses("phase") and self.phase == "minimum":
            wavelet = unit_peak(minimum_phase(wavelet))
        elif self.uses("phase") and self.phase == "kurtosis scan":
            degrees = kurtosis_phase(section, wavelet, window)
            wavelet = unit_peak(rotated(wavelet, degrees))
            remark = f"The scan found {degrees:.0f}°. {POLARITY_NOTE}"
        wavelet = shifted(rotated(tapered(wavelet, self.taper), self.rotation), self.shift)
        return replace(wavelet, estimated=unshaped.estimated), remark

    def _unshaped(self, section: Section, window: Window | None) -> Wavelet:
        dt, length = section.dt, None if self.length == AUTO else float(self.length)
        match self.source:
            case "statistical":
                return estimate_wavelet(section, window, length)
            case "Ricker":
                return ricker(self.frequency, dt, length)
            case "Ormsby":
                return ormsby(self.corners, dt, length)
            case "Butterworth":
                return butterworth((self.low, self.high), dt, length)
            case "Klauder":
                return klauder((self.low, self.high), dt, length)
        if self.stored is None:
            raise SpikeletError("The list of wavelets is empty. Import or keep one from the Wavelet menu.")
        return self.stored.wavelet.resampled(dt)
