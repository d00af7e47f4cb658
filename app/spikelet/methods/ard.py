"""Automatic relevance determination, for one stack or for angle stacks that share their spikes."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from spikelet.core.arrays import Array
from spikelet.core.errors import SpikeletError
from spikelet.core.progress import Monitor
from spikelet.core.settings import AUTO, Auto, Kind, setting
from spikelet.core.wavelet import Wavelet
from spikelet.methods.base import Calibration, Method, Problem, Solution
from spikelet.numerics.banded import Gram, Lanes, Solver, Taps, per_thread
from spikelet.numerics.level import smooth_level, trace_power
from spikelet.numerics.noise_model import WHITE_FLOOR, autocorrelation, wavelet_covariance, whitening_filters
from spikelet.numerics.parallel import for_blocks

_ORDER = 16  # of the autoregressive noise
_SINGLE_PRECISION = 100.0  # the highest S/N for which float32 will do
TAPER = 0.0
FLOOR = 0.01


@dataclass(frozen=True)
class ARD(Method):
    """EM for a Gaussian prior of precision a_j·λ_i at sample i of stack j, under noise of covariance S_j.

    Σ_j = (W_jᵀ S_j⁻¹ W_j + a_j diag λ)⁻¹ and m_j = Σ_j W_jᵀ S_j⁻¹ d_j. The result is m, and `std` is √diag Σ.
    """

    name = "ard"
    label = "ARD"
    summary = "Bayesian spikes with a confidence band, placed at the same times in every angle stack."
    main = "snr"
    multi_stack = True
    gives_std = True

    snr: float | tuple[float, ...] | Auto = setting(
        5.0,
        "S/N",
        "Signal power over noise power. More fits every event, with a narrow band; less is sparser, with a wide one.",
        span=(0.3, 100.0),
        limits=(1e-3, 1e8),
        log=True,
        auto=True,
        per_stack=True,
    )
    iterations: int = setting(
        15,
        "Iterations",
        "More is spikier and slower, and beyond about 30 makes the band too narrow; fewer is smoother.",
        kind=Kind.INTEGER,
        span=(1, 50),
        limits=(1, 1000),
    )
    joint: bool = setting(
        True,
        "Joint stacks",
        "On, angle stacks share the times of their spikes. Off, each is solved alone. It does not affect one stack.",
        kind=Kind.FLAG,
    )
    noise: Literal["wavelet", "white", "learned"] = setting(
        "wavelet",
        "Noise",
        "The noise's spectrum: the wavelet's, as in most processed data; white; or learned from each trace's misfit.",
        kind=Kind.CHOICE,
        choices=("wavelet", "white", "learned"),
    )

    @classmethod
    def variants(cls) -> tuple[Self, ...]:
        return cls(), cls(noise="white", joint=False), cls(noise="learned"), cls(snr=2 * _SINGLE_PRECISION)

    @property
    def slow(self) -> bool:
        return True

    def resolve(self, problem: Problem, monitor: Monitor) -> tuple[Self, tuple[str, ...]]:
        if self.snr != AUTO:
            self._ratios(problem)
            return self, ()
        return replace(self, snr=5.0), ("Auto",)

    def _ratios(self, problem: Problem) -> Array:
        ratios, count = np.atleast_1d(np.asarray(self.snr, float)), len(problem.stacks)
        if len(ratios) not in (1, count):
            raise SpikeletError(f"snr has {len(ratios)} values for {count} stacks. Give one in all, or one for each.")
        return np.broadcast_to(ratios, count)

    def calibrate(self, problem: Problem, monitor: Monitor) -> Calibration:
        return {"level": np.array([smooth_level(stack, problem.dt) for stack in problem.stacks])}

    def solve(self, problem: Problem, calibration: Calibration, monitor: Monitor) -> list[Solution]:
        ratios = self._ratios(problem)
        lanes = Lanes(problem.data.shape[1], np.float32 if ratios.max() <= _SINGLE_PRECISION else np.float64)
        stacks = [
            _Stack(lanes, data, wavelet, level, snr, self.noise)
            for data, wavelet, level, snr in zip(problem.stacks, problem.wavelets, calibration["level"], ratios, strict=True)
        ]
        solver = per_thread(lambda: Solver(lanes))

        def work(block: slice) -> None:
            for group in [stacks] if self.joint else [[stack] for stack in stacks]:
                self._maximise([_Traces(stack, block) for stack in group], solver(), monitor)

        for_blocks(work, len(problem.data), lanes.count, monitor)
        return [stack.solution for stack in stacks]

    def _maximise(self, group: list["_Traces"], solver: Solver, monitor: Monitor) -> None:
        dtype = solver.lanes.dtype
        heard = np.array([traces.heard for traces in group])
        # A stack has no say where it is muted or dead, unless all are.
        say = (heard | ~heard.any(axis=0)).astype(dtype)
        stacks, samples = say.sum(axis=0), np.maximum(say.sum(axis=1, keepdims=True), 1)
        weights = np.array([traces.stack.precision for traces in group], dtype)[:, None, None]
        relevance = np.ones(say.shape[1:], dtype)
        for remaining in reversed(range(self.iterations)):
            moments = []
            for traces, weight in zip(group, weights, strict=True):
                monitor.check()
                moments.append(traces.update(solver, weight * relevance, self.noise == "learned" and remaining > 0))
            counted = say * moments
            relevance = stacks / np.sum(weights * counted, axis=0)
            sums = np.sum(relevance * counted, axis=1, keepdims=True)
            weights = np.divide(samples, sums, out=np.ones_like(sums), where=sums > 0)
        for traces in group:
            traces.deliver()


class _Whitened:
    """A noise covariance of power 1, as F with FᵀF = S⁻¹, and the WᵀS⁻¹W that goes with it."""

    def __init__(self, lanes: Lanes, taps: Taps, covariance: Array) -> None:
        self.lanes, self.taps, self.covariance = lanes, taps, covariance
        self.filters = whitening_filters(covariance)
        order = len(covariance) - 1
        rows = np.zeros((order + 1, order + len(taps.values), covariance.shape[1]))
        for lag in range(order + 1):
            rows[:, lag : lag + len(taps.values)] += self.filters[:, lag, None] * taps.values[:, None]
        self.gram = Gram(lanes, rows, taps.lead + order)

    def target(self, data: Array) -> Array:
        """WᵀS⁻¹d."""
        lanes, order = self.lanes, len(self.filters) - 1
        steady, starts = Taps(self.filters[-1], order), range(min(order, lanes.samples))
        white = lanes.apply(steady, data)
        white[:order] = 0
        weighted = lanes.apply(steady.transposed, white)
        for t in starts:
            row = self.filters[t, order - t :]
            weighted[: t + 1] += row * np.sum(row * data[: t + 1], axis=0)
        return lanes.apply(self.taps.transposed, weighted)


class _Stack:
    """One stack's data, starting model and answer."""

    def __init__(self, lanes: Lanes, data: Array, wavelet: Wavelet, level: Array, snr: float, noise: str) -> None:
        self.lanes, self.data, self.level, self.snr = lanes, data, level, snr
        self.taps, self.amplitude = Taps.of(wavelet), np.sqrt(wavelet.peak_power)
        covariance = np.ones(1) if noise == "white" else wavelet_covariance(self.taps.values, _ORDER + 1)
        self.noise = _Whitened(lanes, self.taps, covariance[:, None])
        self.precision = np.sum(self.taps.values**2) / snr  # of the white reflectivity that has this S/N
        self.mean, self.std = np.empty(data.shape, np.float32), np.empty(data.shape, np.float32)
        self.covariance = np.zeros((len(data), _ORDER + 1))

    @property
    def solution(self) -> Solution:
        return Solution(self.mean, self.std, extras={"noise_covariance": self.covariance})


class _Traces:
    """One register's worth of a stack's traces, scaled so that their noise has power 1 at all times."""

    def __init__(self, stack: _Stack, block: slice) -> None:
        self.stack, self.block, self.noise = stack, block, stack.noise
        lanes, data = stack.lanes, stack.data[block]
        self.power = trace_power(data / stack.level) / (1 + stack.snr)
        self.scale = np.sqrt(self.power)[:, None] * stack.level
        self.data = lanes.gather(data / np.where(self.scale > 0, self.scale, 1))
        self.heard = np.logical_or.accumulate(self.data != 0, axis=0)
        self.target = self.noise.target(self.data)
        self.mean = self.variance = lanes.zeros()

    def update(self, solver: Solver, precision: Array, learn: bool) -> Array:
        """Find the posterior under this prior, and return its second moment. With `learn`, then refit the noise."""
        lanes, taps = self.stack.lanes, self.stack.taps
        solver.factorise(self.noise.gram, lanes.spread(precision))
        self.mean = solver.solve(self.target)
        self.variance, sums = solver.inverse(len(taps.values) + _ORDER if learn else 0)
        if learn:
            self.noise = _Whitened(lanes, taps, self._learned(sums))
            self.target = self.noise.target(self.data)
        return np.asarray(self.variance + np.square(self.mean))

    def _learned(self, sums: Array) -> Array:
        """The expected misfit's covariance, averaged along its diagonals, tapered and brought back to power 1."""
        lanes, taps, lags = self.stack.lanes, self.stack.taps, _ORDER + 1
        misfit = lanes.apply(taps, self.mean)
        misfit -= self.data
        length = len(taps.values)
        shape = autocorrelation(taps.values, length)
        doubt = Taps(np.concatenate([shape[:0:-1], shape]), 0)
        covariance = lanes.apply(Taps(misfit, 0), misfit, lags).astype(np.float64)
        covariance += lanes.apply(doubt, lanes.spread(np.concatenate([sums[length - 1 : 0 : -1], sums])), lags)
        covariance *= np.exp(-TAPER * (np.arange(lags)[:, None] / _ORDER) ** 2)
        covariance[0] *= 1 + FLOOR
        return np.asarray(covariance / covariance[0])

    def deliver(self) -> None:
        stack, block = self.stack, self.block
        stack.lanes.scatter(self.mean, stack.mean[block], self.scale / stack.amplitude)
        stack.lanes.scatter(np.sqrt(np.maximum(self.variance, 0)), stack.std[block], self.scale / stack.amplitude)
        covariance = self.noise.covariance.T[: len(self.power)] * self.power[:, None] * np.mean(stack.level**2)
        stack.covariance[block, : covariance.shape[1]] = covariance
