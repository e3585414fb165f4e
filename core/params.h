/* The configuration: the parameters as the caller gives them. */
#ifndef PDE_PARAMS_H
#define PDE_PARAMS_H

#include "settings.h"

enum { PDE_PARAM_COUNT = PDE_PARAM_LOW_LATENCY + 1 };

struct pde_config {
    int rate;
    double value[PDE_PARAM_COUNT];
};

struct pde_config pde_params_defaults(int rate);

/* Fills `settings`, or says why the values do not go together and leaves it alone. */
pde_status pde_params_resolve(const struct pde_config *config, struct pde_settings *settings);

#endif
