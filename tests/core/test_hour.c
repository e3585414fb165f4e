/* An hour of audio wears nothing out. */
#include "enhance.h"
#include "tap.h"

#include <stdio.h>

static void last_minute_is_as_good_as_the_first(pde_method method)
{
    audio clean = audio_talkers();
    while (clean.length < 60 * RATE)
        clean = audio_join(clean, clean);
    clean = audio_slice(clean, 0, 60 * RATE);
    audio noisy = audio_noisy(clean, 5, 1);
    audio output = audio_silence(noisy.length);
    pde_state *state = new_state(METHOD(method));
    size_t delay = pde_delay(state);
    size_t length = clean.length - delay;
    double snr_db[60];
    for (size_t minute = 0; minute < COUNT(snr_db); minute++) {
        pde_process(state, noisy.at, output.at, noisy.length);
        snr_db[minute] =
            audio_snr_db(audio_slice(clean, 0, length), audio_slice(output, delay, length));
        CHECK_NEAR(snr_db[minute], snr_db[0], 0.1);
    }
    printf("# SNR %.2f dB in the first minute, %.2f dB in the last\n", snr_db[0], snr_db[59]);
    pde_free(state);
}

int main(void)
{
    RUN_EACH_METHOD(last_minute_is_as_good_as_the_first);
    return tap_finish();
}
