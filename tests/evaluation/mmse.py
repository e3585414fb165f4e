"""The paper's method 5: MMSE noise estimation, with cepstro-temporal smoothing of the SNR.

The noise follows Gerkmann and Hendriks (2012), the smoothing Breithaupt, Gerkmann and Martin
(2008), and its bias Gerkmann and Martin (2009). docs/results.md says what is assumed.
"""

import numpy as np
from scipy import optimize, signal, special

from .audio import Audio, Result, Samples
from .corpus import TELEPHONE_RATE

FRAME = 256
HOP = FRAME // 2
BINS = FRAME // 2 + 1
MIN_GAIN = 10 ** (-20 / 20)
MIN_POWER = 1e-20

OPENING_FRAMES = 5
SNR_OF_SPEECH = 10 ** (15 / 10)
NOISE_SMOOTHING = 0.8
PRESENCE_SMOOTHING = 0.9
STUCK_PRESENCE = 0.99

MIN_SNR = 10 ** (-30 / 10)
# By quefrency in samples: the envelope may move fast, and the fine structure only slowly.
RESTING_SMOOTHING = np.repeat([0.5, 0.7, 0.97], [2, 8, BINS - 10])
PITCH_SMOOTHING = 0.2
RETURN_TO_REST = 0.96
PITCH_PERIODS = slice(TELEPHONE_RATE // 300, TELEPHONE_RATE // 70 + 1)
PITCH_THRESHOLD = 0.4
PITCH_KERNEL = np.convolve(np.hamming(4), np.hamming(4)) / np.hamming(4).sum() ** 2

# Under a Hann window, the correlation of a bin with itself and with the next two.
BIN_CORRELATIONS = np.array([1, 2 / 3, 1 / 6])
# The covariance of two log periodograms is the dilogarithm of their bins' squared correlation.
CEPSTRAL_VARIANCE = np.fft.hfft(special.spence(1 - BIN_CORRELATIONS**2), FRAME)[:BINS]


def track_noise(periodograms: Samples) -> Samples:
    """Each frame's noise power: its expectation, given the probability that speech is present."""
    noise = periodograms[:OPENING_FRAMES].mean(axis=0)
    mean_presence = np.full(BINS, 0.5)
    estimates = []
    for power in periodograms:
        evidence = power / noise * SNR_OF_SPEECH / (1 + SNR_OF_SPEECH)
        presence = special.expit(evidence - np.log1p(SNR_OF_SPEECH))
        mean_presence += (1 - PRESENCE_SMOOTHING) * (presence - mean_presence)
        # Otherwise a step up in the noise would pass for speech for ever.
        presence[(mean_presence > STUCK_PRESENCE) & (presence > STUCK_PRESENCE)] = STUCK_PRESENCE
        noise = noise + (1 - NOISE_SMOOTHING) * (1 - presence) * (power - noise)
        estimates.append(noise)
    return np.array(estimates)


def pitch_quefrencies(cepstrum: Samples) -> slice:
    """Those around the pitch period, if there is a clear peak and the spectrum falls."""
    peaks = np.convolve(cepstrum, PITCH_KERNEL, "same")[PITCH_PERIODS]
    if peaks.max() <= PITCH_THRESHOLD or cepstrum[1] <= 0:
        return slice(0)
    period = PITCH_PERIODS.start + int(peaks.argmax())
    return slice(period - 1, period + 2)


def log_bias(smoothing: Samples) -> float:
    """How far smoothing logarithms falls short of the power, from the variance that it leaves."""
    variance = np.trapezoid(CEPSTRAL_VARIANCE * (1 - smoothing) / (1 + smoothing)) / (BINS - 1)
    shape = optimize.brentq(lambda mu: special.zeta(2, mu) - variance, 0.5, 1000)
    return float(special.digamma(shape) - np.log(shape) + np.euler_gamma)


def smooth_in_cepstrum(speech_powers: Samples) -> Samples:
    cepstra = np.fft.irfft(np.log(speech_powers))[:, :BINS]
    smoothed, smoothing = cepstra[0], RESTING_SMOOTHING
    logarithms = []
    for cepstrum in cepstra:
        smoothing = RETURN_TO_REST * smoothing + (1 - RETURN_TO_REST) * RESTING_SMOOTHING
        smoothing[pitch_quefrencies(cepstrum)] = PITCH_SMOOTHING
        smoothed = smoothing * smoothed + (1 - smoothing) * cepstrum
        logarithms.append(np.fft.hfft(smoothed)[:BINS] + log_bias(smoothing))
    return np.asarray(np.exp(logarithms))


def run(audio: Audio) -> Result:
    """For audio at 8 kHz."""
    window = signal.get_window("hann", FRAME)
    # Hann windows at half overlap sum to 1, so the synthesis needs none.
    transform = signal.ShortTimeFFT(window, HOP, audio.rate, dual_win=np.ones(FRAME))
    spectra = transform.stft(audio.samples, padding="even").T
    power = np.maximum(np.abs(spectra) ** 2, MIN_POWER)
    noise = track_noise(power)
    speech = smooth_in_cepstrum(np.maximum(power - noise, MIN_SNR * noise))
    gain = np.maximum(speech / (speech + noise), MIN_GAIN)
    output = transform.istft((gain * spectra).T, k1=len(audio.samples))
    return Result(Audio(output, audio.rate), latency_seconds=FRAME / audio.rate)
