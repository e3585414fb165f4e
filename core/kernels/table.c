#include "kernels/vector.h"

const struct pde_kernels KERNEL(table) = {
    .name = ISA_NAME,
    .lanes = LANES,
    .filter = KERNEL(filter),
    .periodicity = KERNEL(periodicity),
    .sum_lags = KERNEL(sum_lags),
    .sum_bands = KERNEL(sum_bands),
    .dot_products = KERNEL(dot_products),
    .dft = KERNEL(dft),
    .inverse_dft = KERNEL(inverse_dft),
    .dense = KERNEL(dense),
    .shared = KERNEL(shared),
    .gru = KERNEL(gru),
    .log2 = KERNEL(log2),
    .exp2 = KERNEL(exp2),
    .sigmoid = KERNEL(sigmoid),
    .tanh = KERNEL(tanh),
};
