/* Solves a matrix game, and then a complementarity problem whose F is a C function. */
#include <stdio.h>
#include <string.h>

#include "extragrad.h"

/* Solves and frees a job, and prints two numbers of its answer. Returns 0 if it is solved. */
static int finish(extragrad_job job, const char *name) {
    int failed = extragrad_solve(job) != EXTRAGRAD_ANSWERED;
    if (failed) {
        fprintf(stderr, "%s\n", extragrad_text(job, "error"));
    } else {
        const char *status = extragrad_text(job, "status");
        double numbers[2];
        extragrad_numbers(job, name, numbers, 2);
        printf("%s: %s = %.4f, %.4f\n", status, name, numbers[0], numbers[1]);
        failed = strcmp(status, "solved") != 0;
    }
    extragrad_free(job);
    return failed;
}

static int game(void) {
    const double payoffs[] = {2, -1, -1, 1};
    extragrad_job job = extragrad_new("game");
    extragrad_set_dense(job, "payoffs", payoffs, 2, 2, 0);
    return finish(job, "row");
}

static int cubic(const extragrad_call *call) {
    const double *x = call->input, *target = (const double *)call->user;
    for (size_t i = 0; i < call->output_size; i++) {
        call->output[i] = x[i] * x[i] * x[i] - target[i];
    }
    return 0;
}

static int complementarity(void) {
    double target[] = {8, -1};
    const double start[] = {1, 1};
    extragrad_job job = extragrad_new("complementarity");
    extragrad_set_function(job, "F", cubic, target);
    extragrad_set_vector(job, "start", start, 2);
    extragrad_set_number(job, "tol", 1e-9);
    return finish(job, "x");
}

int main(void) { return game() || complementarity(); }
