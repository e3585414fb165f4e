/* Voices that are not dry read speech keep their sound and their pitch. */
#include "scenes.h"
#include "tap.h"

/* The share of the loud 20 ms frames of `wanted` that lose over 10 dB in faint noise. */
static double share_cut(mode m, audio wanted)
{
    wanted = delayed_by(m, 1, wanted);
    audio output = enhance(with_pink_noise(m, wanted, -52), IN_MODE(m, )).output;
    size_t size = samples_in(m, 0.02);
    double loudest = 0;
    for (size_t at = 0; at + size <= wanted.length; at += size)
        loudest = fmax(loudest, audio_energy(audio_slice(wanted, at, size)));
    double loud = 0;
    double cut = 0;
    for (size_t at = 0; at + size <= wanted.length; at += size) {
        double energy = audio_energy(audio_slice(wanted, at, size));
        double kept = 0;
        for (size_t n = at; n < at + size; n++)
            kept += (double)wanted.at[n] * output.at[n];
        loud += energy > loudest / 100;
        cut += energy > loudest / 100 && kept < energy / sqrt(10);
    }
    return cut / loud;
}

static void mistuned_radio_speech_is_kept(mode m)
{
    CHECK_BELOW(share_cut(m, mistuned(m, audio_slice(audio_talkers(), 0, 6 * RATE), 80)), 0.05);
    CHECK_BELOW(share_cut(m, mistuned(m, audio_speech("forig"), -60)), 0.05);
}

static void a_talker_across_a_room_is_kept(mode m)
{
    CHECK_BELOW(share_cut(m, across_a_room(m, between(m, m.speech, 0, 8))), 0.05);
}

static void a_whisper_is_kept(mode m)
{
    CHECK_BELOW(share_cut(m, whispered(m, between(m, m.speech, 0, 6))), 0.1);
}

/* A minimum that speech itself has raised must not come back after a pause, as noise would. */
static void clean_speech_is_whole_after_a_pause(mode m)
{
    audio unbroken = across_a_room(m, between(m, m.speech, 0.2, 2.6));
    unbroken = audio_join(unbroken, audio_reversed(unbroken));
    audio later = audio_scaled(between(m, unbroken, 0.2, 1.2), 1.5);
    audio input = with_pink_noise(
        m, audio_join(delayed_by(m, 0.5, unbroken), delayed_by(m, 0.5, later)), -80);
    audio output = enhance(input, IN_MODE(m, )).output;
    CHECK_ABOVE(audio_snr_db(between(m, input, 5.8, 6.7), between(m, output, 5.8, 6.7)), 25);
}

/* The share of frames from `start` seconds on whose pitch is not within 20 % of `f0`. */
static double share_wrong(mode m, audio track, double start, double f0)
{
    size_t first = (size_t)(start / (m.low_latency ? 0.010 : 0.016));
    track = audio_slice(track, first, track.length - first - 3);
    return 1 - audio_share_above(track, 0.8 * f0) + audio_share_above(track, 1.2 * f0);
}

static void a_held_note_keeps_its_level_and_pitch(mode m)
{
    /* Pitch, then depth and rate of its waver: with vibrato, and as straight as a singer can. */
    static const double notes[][3] = {
        {147, 0.03, 5.5}, {247, 0.004, 2}, {262, 0.005, 1.3}, {392, 0.004, 2}};
    for (size_t i = 0; i < COUNT(notes); i++) {
        audio note = vowel(m, 5, notes[i][0], notes[i][1], notes[i][2], SPEECH_DB);
        audio input = with_pink_noise(m, delayed_by(m, 1, note), -52);
        enhanced result = enhance(input, IN_MODE(m, ));
        CHECK_ABOVE(gain_between(m, input, result.output, 4, 6), -1.5);
        CHECK_BELOW(share_wrong(m, result.f0, 1.1, notes[i][0]), 0.03);
    }
}

static void a_wavering_engine_is_noise_in_the_end(mode m)
{
    audio input = with_pink_noise(m, vowel(m, 17, 130, 0.01, 1, -36), -60);
    CHECK_BELOW(gain_between(m, input, enhance(input, IN_MODE(m, )).output, 15, 17), -10);
}

static void a_woman_after_a_man_is_not_halved(mode m)
{
    audio man = audio_resampled(at_level(SPEECH_DB, audio_speech("hts1a")), RATE, (double)m.rate);
    for (int f0 = 190; f0 <= 250; f0 += 30) {
        audio both = audio_join(man, vowel(m, 1, f0, 0.04, 2, SPEECH_DB));
        audio track = enhance(with_pink_noise(m, both, -36), IN_MODE(m, )).f0;
        CHECK_BELOW(share_wrong(m, track, 3.12, f0), 0.03);
    }
}

static void max_f0_reaches_high_voices(mode m)
{
    for (int f0 = 450; f0 <= 570; f0 += 40) {
        audio voice = delayed_by(m, 0.5, vowel(m, 0.7, f0, 0.03, 3, SPEECH_DB));
        audio track =
            enhance(with_pink_noise(m, voice, -46), IN_MODE(m, {PDE_PARAM_MAX_F0, 600})).f0;
        CHECK_BELOW(share_wrong(m, track, 0.58, f0), 0.05);
    }
}

static void run_all(mode m)
{
    if (m.method == PDE_METHOD_VOICED_ONLY)
        return;
    RUN_IN(m, mistuned_radio_speech_is_kept);
    RUN_IN(m, a_talker_across_a_room_is_kept);
    RUN_IN(m, a_held_note_keeps_its_level_and_pitch);
    RUN_IN(m, a_woman_after_a_man_is_not_halved);
    RUN_IN(m, max_f0_reaches_high_voices);
    RUN_IN(m, a_whisper_is_kept);
    RUN_IN(m, clean_speech_is_whole_after_a_pause);
    if (m.method == PDE_METHOD_CLASSIC) /* the network takes it for a held note */
        RUN_IN(m, a_wavering_engine_is_noise_in_the_end);
}

int main(int argc, char **argv)
{
    for_each_mode(argc, argv, run_all);
    return tap_finish();
}
