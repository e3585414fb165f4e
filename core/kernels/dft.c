/* A real DFT of any multiple of 32 samples.
 *
 * Even and odd samples pose as one complex signal, laid out in rows of 16. An FFT runs down the
 * columns, all at once, and after a transposition a 16-point one runs along the rows. */
#include "kernels/vector.h"

enum { COLUMNS = PDE_DFT_COLUMNS };

#define EVENS(i) (2 * (i))
#define ODDS(i) (2 * (i) + 1)
#define WEAVE_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define WEAVE_HIGH(i) (WEAVE_LOW(i) + LANES / 2)
#define REVERSED(i) (LANES - 1 - (i))

struct buffer {
    PDE_ALIGNED float re[PDE_MOST_BINS + PDE_MAX_LANES];
    float im[PDE_MOST_BINS + PDE_MAX_LANES];
};

INLINE vcomplex get(const struct buffer *buffer, ptrdiff_t at)
{
    return (vcomplex){vload(buffer->re + at), vload(buffer->im + at)};
}

INLINE void put(struct buffer *buffer, ptrdiff_t at, vcomplex x)
{
    vstore(buffer->re + at, x.re);
    vstore(buffer->im + at, x.im);
}

INLINE vcomplex from_table(const struct pde_dft *dft, const float *table, ptrdiff_t at)
{
    return (vcomplex){vload(table + at), vload(table + dft->bins + at)};
}

INLINE vcomplex root(const struct pde_dft *dft, int power)
{
    return (vcomplex){vsplat(dft->roots[power]), vsplat(dft->roots[dft->rows + power])};
}

INLINE vcomplex times_minus_i(vcomplex x)
{
    return (vcomplex){x.im, -x.re};
}

/* In place, on every `step`th value. */
INLINE void four_points(vcomplex *x, ptrdiff_t step)
{
    vcomplex even_sum = vcadd(x[0], x[2 * step]);
    vcomplex even_difference = vcsub(x[0], x[2 * step]);
    vcomplex odd_sum = vcadd(x[step], x[3 * step]);
    vcomplex odd_difference = times_minus_i(vcsub(x[step], x[3 * step]));
    x[0] = vcadd(even_sum, odd_sum);
    x[step] = vcadd(even_difference, odd_difference);
    x[2 * step] = vcsub(even_sum, odd_sum);
    x[3 * step] = vcsub(even_difference, odd_difference);
}

/* One pass of Stockham's FFT down the columns, after passes whose radices multiply to `done`. */
INLINE void even_pass(const struct pde_dft *dft, int radix, int done, const struct buffer *from,
                      struct buffer *to)
{
    ptrdiff_t run = (ptrdiff_t)done * COLUMNS;
    ptrdiff_t part = dft->bins / radix;
    for (int j = 0; j * run < part; j++) {
        for (ptrdiff_t at = 0; at < run; at += LANES) {
            vcomplex x[4];
            UNROLL
            for (int i = 0; i < radix; i++)
                x[i] = get(from, i * part + j * run + at);
            if (radix == 4) {
                four_points(x, 1);
            } else {
                vcomplex sum = vcadd(x[0], x[1]);
                x[1] = vcsub(x[0], x[1]);
                x[0] = sum;
            }
            UNROLL
            for (int i = 0; i < radix; i++)
                put(to, (radix * j + i) * run + at,
                    i ? vcmul(x[i], root(dft, i * j * done)) : x[i]);
        }
    }
}

/* The same for any radix, by the definition. */
static void odd_pass(const struct pde_dft *dft, int radix, int done, const struct buffer *from,
                     struct buffer *to)
{
    ptrdiff_t run = (ptrdiff_t)done * COLUMNS;
    ptrdiff_t part = dft->bins / radix;
    int unit = dft->rows / radix;
    for (int j = 0; j * run < part; j++) {
        for (int i = 0; i < radix; i++) {
            for (ptrdiff_t at = 0; at < run; at += LANES) {
                vcomplex sum = get(from, j * run + at);
                for (int term = 1, power = 0; term < radix; term++) {
                    power += i * unit - (power + i * unit >= dft->rows ? dft->rows : 0);
                    sum =
                        vcadd(sum, vcmul(get(from, term * part + j * run + at), root(dft, power)));
                }
                put(to, (radix * j + i) * run + at, vcmul(sum, root(dft, i * j * done)));
            }
        }
    }
}

/* Leaves output 4 a + b at place 4 b + a. */
INLINE void sixteen_points(vcomplex x[COLUMNS])
{
    /* cos(pi i / 8); the sine is four places earlier. */
    static const float cosine[] = {
        0, 0.38268343f,  0.70710678f,  0.92387953f,  1,  0.92387953f, 0.70710678f, 0.38268343f,
        0, -0.38268343f, -0.70710678f, -0.92387953f, -1, -0.92387953f};
    UNROLL
    for (int column = 0; column < 4; column++)
        four_points(x + column, 4);
    UNROLL
    for (int i = 5; i < COLUMNS; i++) {
        int power = i / 4 * (i % 4);
        if (power)
            x[i] = vcmul(x[i], (vcomplex){vsplat(cosine[4 + power]), vsplat(-cosine[power])});
    }
    UNROLL
    for (ptrdiff_t row = 0; row < 4; row++)
        four_points(x + 4 * row, 1);
}

static void along_rows(const struct pde_dft *dft, const struct buffer *from, struct buffer *to)
{
    /* Last block first: what its spare lanes write, the others then overwrite. */
    for (int first = (dft->rows - 1) / LANES * LANES; first >= 0; first -= LANES) {
        vcomplex x[COLUMNS];
        for (int column = 0; column < COLUMNS; column += LANES) {
            vfloat re[LANES];
            vfloat im[LANES];
            UNROLL
            for (int i = 0; i < LANES; i++) {
                ptrdiff_t at = (ptrdiff_t)pde_min_int(first + i, dft->rows - 1) * COLUMNS + column;
                vcomplex turned = vcmul(get(from, at), from_table(dft, dft->twiddles, at));
                re[i] = turned.re;
                im[i] = turned.im;
            }
            vtranspose(re);
            vtranspose(im);
            UNROLL
            for (int i = 0; i < LANES; i++)
                x[column + i] = (vcomplex){re[i], im[i]};
        }
        sixteen_points(x);
        UNROLL
        for (ptrdiff_t i = 0; i < COLUMNS; i++)
            put(to, i * dft->rows + first, x[i % 4 * 4 + i / 4]);
    }
}

/* The complex DFT of buffers[0]. Returns the buffer that holds it. */
static struct buffer *transform(const struct pde_dft *dft, struct buffer buffers[2])
{
    int side = 0;
    for (int done = 1, radix; done < dft->rows; done *= radix, side = !side) {
        int left = dft->rows / done;
        for (radix = left % 4 == 0 ? 4 : 2; left % radix != 0;)
            radix++;
        if (radix == 4)
            even_pass(dft, 4, done, &buffers[side], &buffers[!side]);
        else if (radix == 2)
            even_pass(dft, 2, done, &buffers[side], &buffers[!side]);
        else
            odd_pass(dft, radix, done, &buffers[side], &buffers[!side]);
    }
    along_rows(dft, &buffers[side], &buffers[!side]);
    return &buffers[!side];
}

/* The conjugates of the values at `last`, `last` - 1 and so on down. */
INLINE vcomplex mirrored(const float *re, const float *im, int last)
{
    vcomplex x = {vload(re + last - (LANES - 1)), vload(im + last - (LANES - 1))};
    return (vcomplex){SHUFFLE(x.re, x.re, REVERSED), -SHUFFLE(x.im, x.im, REVERSED)};
}

void KERNEL(dft)(const struct pde_dft *dft, const float *frame, const float *window, int count,
                 float *re, float *im)
{
    struct buffer buffers[2];
    for (ptrdiff_t at = 0; at < dft->bins; at += LANES) {
        vfloat low = vload(frame + 2 * at) * vload(window + 2 * at);
        vfloat high = vload(frame + 2 * at + LANES) * vload(window + 2 * at + LANES);
        put(buffers, at, (vcomplex){SHUFFLE(low, high, EVENS), SHUFFLE(low, high, ODDS)});
    }
    struct buffer *packed = transform(dft, buffers);
    packed->re[dft->bins] = packed->re[0];
    packed->im[dft->bins] = packed->im[0];
    float scale = 0.25f * PDE_FRAME / (float)dft->bins;
    for (int bin = 0; bin < count; bin += LANES) {
        vcomplex z = get(packed, bin);
        vcomplex mirror = mirrored(packed->re, packed->im, dft->bins - bin);
        vcomplex odd = vcmul(times_minus_i(vcsub(z, mirror)), from_table(dft, dft->unpacking, bin));
        vcomplex x = vcadd(vcadd(z, mirror), odd);
        vstore(re + bin, scale * x.re);
        vstore(im + bin, scale * x.im);
    }
}

void KERNEL(inverse_dft)(const struct pde_dft *dft, const float *re, const float *im, float *frame)
{
    struct buffer buffers[2];
    for (int bin = 0; bin < dft->bins; bin += LANES) {
        vcomplex x = {vload(re + bin), vload(im + bin)};
        vcomplex mirror = mirrored(re, im, dft->bins - bin);
        vcomplex turn = from_table(dft, dft->unpacking, bin);
        vcomplex odd = vcmul(times_minus_i(vcsub(x, mirror)), (vcomplex){turn.re, -turn.im});
        vcomplex z = vcsub(vcadd(x, mirror), odd);
        /* Swapping the parts, before and after, turns the transform into its inverse. */
        put(buffers, bin, (vcomplex){z.im * (1.0f / PDE_FRAME), z.re * (1.0f / PDE_FRAME)});
    }
    const struct buffer *packed = transform(dft, buffers);
    for (ptrdiff_t at = 0; at < dft->bins; at += LANES) {
        vcomplex z = get(packed, at);
        vstore(frame + 2 * at, SHUFFLE(z.im, z.re, WEAVE_LOW));
        vstore(frame + 2 * at + LANES, SHUFFLE(z.im, z.re, WEAVE_HIGH));
    }
}
