/* Sounds that a call may hold besides plain speech, made at a mode's rate. Levels are in dB
 * relative to full scale; the talkers are at SPEECH_DB. */
#ifndef TESTS_SCENES_H
#define TESTS_SCENES_H

#include "modes.h"

#define SPEECH_DB (-26.0)

audio at_level(double db, audio source);

/* Falls by about 3 dB an octave from 100 Hz. */
audio pink_noise(mode m, size_t length, double db, uint64_t seed);

audio with_pink_noise(mode m, audio source, double db);

/* White noise between two frequencies, with steep edges. */
audio band_noise(mode m, size_t length, double low_hz, double high_hz, double db);

/* The sum of one or two sines; `second_hz` may be 0. */
audio sines(mode m, double seconds, double first_hz, double second_hz, double db);

/* Harmonics up to 3.6 kHz. The pitch swings by the share `waver`, `waver_hz` times a second. */
audio vowel(mode m, double seconds, double f0, double waver, double waver_hz, double db);

/* Four to eight keys a second, each with a ring of its own. */
audio typing(mode m, size_t length, double db, uint64_t seed);

/* A rumble that comes in gusts. */
audio wind(mode m, size_t length, double db, uint64_t seed);

/* With a reverberation of 0.8 s that is 6 dB over the direct sound. */
audio across_a_room(mode m, audio speech);

/* Telephone-band `speech` at RATE, moved by `hz` as by a single-sideband radio. */
audio mistuned(mode m, audio speech, double hz);

/* Hiss with the loudness of `speech`. */
audio whispered(mode m, audio speech);

#endif
