"""Deconvolution with coupling along dips, by conjugate gradients on the traces' spectra."""

import threading
from itertools import pairwise

import numpy as np
from scipy import fft

from spikelet.core.arrays import Array
from spikelet.core.progress import Monitor
from spikelet.core.wavelet import Wavelet
from spikelet.numerics.dips import Links, links
from spikelet.numerics.inverse import inverse_size, relative_power
from spikelet.numerics.kernels import steering
from spikelet.numerics.lateral import stretches
from spikelet.numerics.parallel import for_blocks

_LEVELS = 4
_MOST_STEPS = 80
_PIECE = 600_000  # samples solved together, margins apart


def solve_along_dips(
    data: Array, horizons: Array | None, wavelet: Wavelet, gamma: float, damping: float, reach: int, monitor: Monitor
) -> Array:
    """Find the links and solve a line, in pieces that overlap by `reach` traces. `horizons` are as in `links`."""
    out = np.zeros(data.shape, np.float32)
    pieces = []
    for stretch in stretches(np.asarray(data.any(axis=1))):
        start, stop = stretch.indices(len(data))[:2]
        count = -(-(stop - start) // max(4 * reach, _PIECE // data.shape[1]))
        edges = np.linspace(start, stop, count + 1).astype(int)
        pieces += [(a, b, max(start, a - reach), min(stop, b + reach)) for a, b in pairwise(edges)]
    done, lock = np.zeros(len(pieces)), threading.Lock()

    def work(block: slice) -> None:
        def advance(fraction: float) -> None:
            with lock:
                done[block] = fraction
                monitor.report(float(done.mean()))

        start, stop, first, last = pieces[block.start]
        traces = data[first:last]
        found = links(traces, wavelet, None if horizons is None else horizons[:, first:last])
        solved = solve_steered(traces, found, wavelet, gamma, damping, Monitor(advance))
        out[start:stop] = solved[start - first : stop - first]
        advance(1.0)

    for_blocks(work, len(pieces), 1, monitor.quiet())
    monitor.report(1.0)
    return out


def solve_steered(
    data: Array, along: Links, wavelet: Wavelet, gamma: float, damping: float, monitor: Monitor, tolerance: float = 1e-3
) -> Array:
    """Minimise ‖M(d − Wr)‖² + damping·P‖Mr‖² + gamma·P‖Cr‖² on a padded time axis, with C taken `along` links.

    The damping is raised by `lost_in_shifts`. It stops once two steps running have each changed r by less than
    `tolerance` of it.
    """
    size = inverse_size(wavelet, damping, data.shape[1])
    gamma, peak = max(gamma, 1e-6), float(np.abs(data).max())
    power = relative_power(wavelet, size)
    stiffness = (power + damping) / gamma + lost_in_shifts(power, damping, size)
    system = _System(np.asarray(data.any(axis=1)), stiffness, along, size)
    spectrum = wavelet.spectrum(size).conj() / np.sqrt(wavelet.peak_power)
    residual = fft.rfft(data / peak, size) * (spectrum / gamma).astype(np.complex64)
    answer, direction = np.zeros_like(residual), np.zeros_like(residual)
    previous, changes, done = 1.0, [1.0], 0.0
    for _ in range(_MOST_STEPS):
        step = system.roughly_solved(residual)
        if (product := system.dot(residual, step)) <= 0:
            break
        direction *= product / previous
        direction += step
        image = system.applied(direction)
        length, previous = product / system.dot(direction, image), product
        residual -= np.multiply(image, length, out=image)
        answer += np.multiply(direction, length, out=step)
        changes.append(np.sqrt(system.dot(step, step) / system.dot(answer, answer)))
        if (change := min(1.0, max(changes[-2:]))) < tolerance:
            break
        monitor.report(done := max(done, float(np.log(change) / np.log(tolerance)) ** 2))
    return np.asarray(fft.irfft(answer, size)[:, : data.shape[1]] * np.float32(peak / np.sqrt(wavelet.peak_power)))


def lost_in_shifts(power: Array, damping: float, size: int) -> Array:
    """A stiffness for the highest frequencies, where the wavelet is silent too.

    Interpolation loses them, so neither the data nor C would hold them, and they would grow at the end of a line.
    """
    return np.asarray(0.3 * np.sin(np.pi * fft.rfftfreq(size)) ** 6 * (damping / (power + damping)) ** 2)


class _System:
    """a·M + CᵀC, where a is the stiffness of each frequency.

    For a single stiffness, one sweep along the dips and one back nearly invert it. The preconditioner does that for a
    few levels of stiffness, and shares each frequency between the two levels nearest its own.
    """

    def __init__(self, live: Array, stiffness: Array, along: Links, size: int) -> None:
        self.size, self.dead, self.stiffness = size, ~live, np.repeat(stiffness, 2).astype(np.float32)
        dips, weights = (_periodic(one, size) for one in along)
        margin = min(size, int(np.abs(dips).max(initial=0)) + 4)
        np.clip(dips, min(0, 3 - margin), max(0, margin - 3), out=dips)
        ends = np.empty(dips.shape, np.int32)
        steering.find_ends(dips, ends)
        self.links = dips, ends, weights, np.empty((3, size), np.float32), np.empty(size + 2 * margin, np.float32)
        levels = np.geomspace(stiffness.min(), 1.01 * stiffness.max(), _LEVELS)
        position = np.interp(np.log(stiffness), np.log(levels), np.arange(_LEVELS))
        self.bands = []
        for number, level in enumerate(levels):
            share = np.maximum(0, 1 - np.abs(position - number)) * np.sqrt(level / stiffness)
            inverses = np.empty((len(live), size), np.float32)
            steering.factorise(np.where(live, level, 1e-6).astype(np.float32), *self.links, inverses)
            self.bands.append((np.repeat(np.sqrt(share), 2).astype(np.float32), inverses))

    def applied(self, spectra: Array) -> Array:
        traces = fft.irfft(spectra, self.size)
        steering.roughness(traces, *self.links)
        out = _scaled(spectra, self.stiffness)
        out[self.dead] = 0
        out += fft.rfft(traces)
        return out

    def roughly_solved(self, spectra: Array) -> Array:
        out = np.zeros_like(spectra)
        for share, inverses in self.bands:
            traces = fft.irfft(_scaled(spectra, share), self.size)
            steering.sweep(traces, *self.links, inverses)
            out += _scaled(fft.rfft(traces), share)
        return out

    def dot(self, left: Array, right: Array) -> float:
        """The inner product of the traces, to a constant factor. The first and the Nyquist frequency count half."""
        halved = [0] if self.size % 2 else [0, -1]
        total = np.einsum("xf,xf->x", left.view(np.float32), right.view(np.float32)).sum(dtype=np.float64)
        return float(total - 0.5 * np.sum(left[:, halved].real * right[:, halved].real, dtype=np.float64))


def _scaled(spectra: Array, doubled: Array) -> Array:
    """`spectra` times a real gain that is given twice over, for the real and the imaginary parts."""
    return np.asarray((spectra.view(np.float32) * doubled).view(np.complex64))


def _periodic(values: Array, size: int) -> Array:
    """Each row continued to `size` samples by a ramp from its last value back to its first."""
    ramp = np.linspace(0, 1, size - values.shape[1] + 2, dtype=np.float32)[1:-1]
    return np.hstack([values, values[:, -1:] * (1 - ramp) + values[:, :1] * ramp])
