/* The promises about streams, at every kind of rate and at both latencies. The speech here
 * is about 0.6 s, in noise. */
#include "modes.h"
#include "tap.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static void cutting_the_input_changes_nothing(mode m)
{
    random_source random = {5};
    pde_state *state = new_state(IN_MODE(m, ));
    size_t delay = pde_delay(state);
    audio in_place = audio_join(m.speech, audio_silence(delay));
    for (size_t done = 0, count; done < m.speech.length; done += count) {
        size_t left = m.speech.length - done;
        count = random_below(&random, 1 + (left < m.rate / 25 ? left : m.rate / 25));
        pde_process(state, in_place.at + done, in_place.at + done, count);
    }
    pde_drain(state, in_place.at + m.speech.length);
    CHECK(audio_identical(audio_slice(in_place, delay, m.speech.length),
                          enhance(m.speech, IN_MODE(m, )).output));
    pde_free(state);
}

static void output_is_aligned(mode m)
{
    CHECK(audio_lag(m.speech, enhance(m.speech, IN_MODE(m, )).output, 20) == 0);
    CHECK(audio_identical(m.speech, enhance(m.speech, IN_MODE(m, {PDE_PARAM_BYPASS, 1})).output));
    audio untouched = enhance(m.speech, IN_MODE(m, {PDE_PARAM_MIN_GAIN_DB, 0})).output;
    CHECK_ABOVE(audio_snr_db(m.speech, untouched), 35);
}

/* A change of the input shows in the output no earlier than the delay allows, and nearly so. */
static void latency_is_true(mode m)
{
    pde_state *state = new_state(IN_MODE(m, ));
    size_t delay = pde_delay(state);
    CHECK_BELOW((double)delay / (double)m.rate, m.low_latency ? 0.020 : 0.0481);
    CHECK(delay <= PDE_MAX_DELAY_AT_ANY_RATE);
    audio usual = enhance_with(state, m.speech).output;
    size_t longest_reach = 0;
    for (size_t at = m.rate / 10; at < m.rate / 10 + m.rate / 60; at += m.rate / 500) {
        audio changed = audio_copy(audio_slice(m.speech, 0, m.rate / 5));
        for (size_t n = at; n < changed.length; n++)
            changed.at[n] *= -10;
        pde_reset(state);
        audio output = enhance_with(state, changed).output;
        size_t same = 0;
        while (same < at && output.at[same] == usual.at[same])
            same++;
        longest_reach = at - same > longest_reach ? at - same : longest_reach;
    }
    CHECK_WITHIN((double)longest_reach, 0.4 * (double)delay, (double)delay);
    pde_free(state);
}

typedef struct {
    double hop;
    uint64_t frames;
    uint64_t covered;
} tiling;

static void check_tiling(const pde_frame *frame, void *user_data)
{
    tiling *so_far = user_data;
    CHECK(frame->position == so_far->covered && frame->length > 0);
    CHECK_WITHIN((double)so_far->frames++ * so_far->hop - (double)frame->position, -1e-6, 0.9999);
    CHECK_NEAR(frame->p0 * frame->f0, frame->voiced, 1e-9);
    CHECK_WITHIN(frame->periodicity, 0, 1);
    CHECK_WITHIN(frame->speech_probability, 0, 1);
    CHECK_WITHIN(frame->snr, -60, 60);
    so_far->covered += frame->length;
}

static void frames_tile_the_input(mode m)
{
    double hop = (m.low_latency ? 0.010 : 0.016) * (double)m.rate;
    const size_t lengths[] = {0, 1, (size_t)hop - 1, (size_t)hop, (size_t)hop + 1, m.rate / 5 + 1};
    for (int ms = 4; ms <= 16; ms += 4) {
        pde_state *state = new_state(IN_MODE(m, {PDE_PARAM_GROUP_DELAY_MS, ms}));
        for (size_t i = 0; i < COUNT(lengths); i++) {
            tiling so_far = {.hop = hop};
            audio samples = audio_copy(m.speech);
            pde_set_frame_callback(state, check_tiling, &so_far);
            pde_process(state, samples.at, samples.at, lengths[i]);
            pde_drain(state, samples.at);
            CHECK(so_far.covered == lengths[i]);
        }
        pde_free(state);
    }
}

/* Where voicing starts, and at what pitch, is the same as at 8 kHz. */
static void frames_date_the_pitch(mode m)
{
    enum { F0 = 187 };
    audio tone = audio_join(audio_silence(RATE * 2 / 5), audio_harmonics(RATE / 4, F0, 1, 3400));
    audio input = audio_resampled(audio_noisy(tone, 20, 1), RATE, (double)m.rate);
    audio f0 = enhance(input, IN_MODE(m, )).f0;
    double hop_seconds = m.low_latency ? 0.010 : 0.016;
    size_t first = f0.length - 5;
    for (; first > 0 && f0.at[first - 1] > 0; first--)
        if ((double)first * hop_seconds > 0.47)
            CHECK_NEAR(f0.at[first], F0, 0.01 * F0);
    CHECK_NEAR((double)first * hop_seconds, 0.4, 0.025);
}

typedef struct {
    pde_state *state;
    audio input;
    const unsigned char *top; /* of the stack, as the library is called */
} job;

static void *run_job(void *user_data)
{
    job *work = user_data;
    work->top = __builtin_frame_address(0);
    enhance_with(work->state, work->input);
    return NULL;
}

static void check_stack_use(pde_state *state, audio input)
{
    enum { SIZE = 1 << 20, PAINT = 0xa5 };
    unsigned char *stack = aligned_alloc(1 << 16, SIZE);
    memset(stack, PAINT, SIZE);
    job work = {state, input, NULL};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstack(&attributes, stack, SIZE);
    CHECK(pthread_create(&thread, &attributes, run_job, &work) == 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    const unsigned char *deepest = stack;
    while (*deepest == PAINT)
        deepest++;
    CHECK_BELOW((double)(work.top - deepest), (double)PDE_STACK_BYTES);
    pde_free(state);
    free(stack);
}

static void stack_use_is_as_stated(mode m)
{
    _Static_assert(PDE_STACK_BYTES < (size_t)64 * 1024, "half of a thread's default on musl");
    check_stack_use(new_state(IN_MODE(m, )), m.speech);
    check_stack_use(new_state(IN_MODE(m, {PDE_PARAM_SPEECH_GUARD, 0}, {PDE_PARAM_MIN_F0, 50})),
                    m.speech);
}

static void run_all(mode m)
{
    RUN_IN(m, cutting_the_input_changes_nothing);
    RUN_IN(m, output_is_aligned);
    RUN_IN(m, latency_is_true);
    RUN_IN(m, frames_tile_the_input);
    RUN_IN(m, frames_date_the_pitch);
    if (!INSTRUMENTED) /* sanitizers enlarge stack frames */
        RUN_IN(m, stack_use_is_as_stated);
}

int main(void)
{
    static const size_t rates[] = {8000, 8499, 11025, 16000, 22050, 44100, 48000, 96000};
    audio speech = audio_noisy(audio_slice(audio_speech("hts1a"), 0, RATE * 5 / 8 + 1), 15, 1);
    for (size_t i = 0; i < COUNT(rates); i++) {
        audio input = audio_resampled(speech, RATE, (double)rates[i]);
        for (int low_latency = 0; low_latency < 2; low_latency++)
            for (pde_method method = 0; method <= PDE_METHOD_NEURAL; method++)
                run_all((mode){rates[i], low_latency, method, input});
    }
    return tap_finish();
}
