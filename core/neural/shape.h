/* The sizes of the network. training/model.py builds the same shape in PyTorch. */
#ifndef PDE_NEURAL_SHAPE_H
#define PDE_NEURAL_SHAPE_H

#include "analysis/cells.h"

enum {
    PDE_NET_LAGS = 128, /* from 800 to 50 Hz */
    PDE_NET_PITCH_UNITS = 96,
    PDE_NET_TRUST_BANDS = 32,
    PDE_NET_TRUNK_UNITS = 112,
    PDE_NET_GROUP = 4, /* cells */
    PDE_NET_GROUPS = PDE_CELLS / PDE_NET_GROUP,
    PDE_NET_CHANNELS = 32,
    PDE_NET_SUMMARY = 8,  /* values per group, to and from the trunk */
    PDE_NET_SCALARS = 16, /* room for a few single values, in a whole vector */
};

#endif
