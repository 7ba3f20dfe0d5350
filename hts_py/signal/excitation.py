"""The vocoder's source: pulses, noise, or their mixture (Yoshimura et al., 2001)."""

import numpy as np

from hts_py.arrays import FloatArray, kernel
from hts_py.signal.features import Features

LOWEST_F0 = 20.0
FRACTIONAL = True
DC = 0.0
REACH = 8  # samples on each side of a pulse


def excite(features: Features, seed: int = 0) -> FloatArray:
    """Return (frames * period,) samples of unit power: pulses where voiced, noise elsewhere.

    With low-pass taps, voiced frames are pulses through them plus noise through their complement.
    """
    rate, period = features.framing.rate, features.framing.period
    log_f0 = features.log_f0.astype(np.float64).clip(np.log(LOWEST_F0), np.log(rate / 2))
    cycles = np.exp(log_f0) / rate
    low_pass = np.ones((len(cycles), 1)) if features.low_pass is None else features.low_pass
    if low_pass.ndim != 2 or len(low_pass) != len(cycles) or low_pass.shape[1] % 2 == 0:
        raise ValueError(f"low_pass is {low_pass.shape}, not ({len(cycles)}, an odd number)")
    noise = np.random.default_rng(seed).standard_normal(len(cycles) * period)
    pulses = _pulses(cycles, period, FRACTIONAL, DC)
    return _mix(pulses, noise, cycles, np.ascontiguousarray(low_pass, np.float64), period)


@kernel
def _pulses(cycles: FloatArray, period: int, fractional: bool, dc: float) -> FloatArray:
    """Return a pulse train from (frames,) cycles a sample, NaN where unvoiced."""
    frames = len(cycles)
    pulses = np.zeros(frames * period)
    phase = -1.0
    for frame in range(frames):
        here = cycles[frame]
        if np.isnan(here):
            phase = -1.0
            continue
        centre = frame * period
        before, after = cycles[max(frame - 1, 0)], cycles[min(frame + 1, frames - 1)]
        slope_before = 0.0 if np.isnan(before) else (here - before) / period
        slope_after = 0.0 if np.isnan(after) else (after - here) / period
        first, last = _span(frame, frames, period)
        if phase < 0:  # voicing starts with a pulse
            phase = 1 - here / 2
        for sample in range(first, last):
            step = here + (sample - centre) * (slope_before if sample < centre else slope_after)
            phase += step
            pulses[sample] -= dc * np.sqrt(step)
            if phase >= 1:
                phase -= 1
                if not fractional:
                    pulses[sample] += 1 / np.sqrt(step)
                    continue
                for near in range(max(sample - REACH, 0), min(sample + REACH, len(pulses))):
                    distance = near - sample + phase / step
                    window = 0.5 + 0.5 * np.cos(np.pi * distance / REACH)
                    pulses[near] += np.sinc(distance) * window / np.sqrt(step)
    return pulses


@kernel
def _mix(
    pulses: FloatArray, noise: FloatArray, cycles: FloatArray, low_pass: FloatArray, period: int
) -> FloatArray:
    """Return noise + low_pass * (pulses - noise) in voiced frames, with no delay."""
    frames, taps = low_pass.shape
    mixed = np.zeros(len(noise) + taps - 1)
    for frame in range(frames):
        if np.isnan(cycles[frame]):
            continue
        first, last = _span(frame, frames, period)
        difference = pulses[first:last] - noise[first:last]
        for tap in range(taps):
            weight, target = low_pass[frame, tap], mixed[first + tap : last + tap]
            for sample in range(last - first):
                target[sample] += weight * difference[sample]
    return mixed[taps // 2 : taps // 2 + len(noise)] + noise


@kernel
def _span(frame: int, frames: int, period: int) -> tuple[int, int]:
    """Return the first sample nearest to this frame's centre, and the one after the last."""
    first = frame * period - period // 2
    return max(first, 0), first + period if frame < frames - 1 else frames * period
