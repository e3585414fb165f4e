/* The sizes of the network. training/model.py builds the same shape in PyTorch. */
#ifndef PDE_NETWORK_SHAPE_H
#define PDE_NETWORK_SHAPE_H

enum {
    PDE_NET_BANDS = 48, /* the default 47, and a silent one to fill the vector */
    PDE_NET_FIRST_LAG = 19,
    PDE_NET_LAST_LAG = 114,
    PDE_NET_LAGS = PDE_NET_LAST_LAG - PDE_NET_FIRST_LAG + 1,
    PDE_NET_POOLS = 32, /* groups of four neighbouring bins */
    PDE_NET_PITCH_UNITS = 96,
    PDE_NET_GAIN_UNITS = 128,
    PDE_NET_BAND_ROWS = 4, /* gain, comb weight, and two rows of hints for the bin layers */
    PDE_NET_MOST_HIDDEN = 16,
};

#endif
