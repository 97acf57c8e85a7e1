/* Times an exported controller step by step. With ZONES defined, it also times its solver and DAQP on the programs that it meets. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include "servo.c"

#ifndef SERVO_PREVIEW
#define SERVO_PREVIEW 0
#endif

enum { RESET, STEP, REPLAY, SOLVE, DAQP_WARM, DAQP_RESTARTED };
enum { POINTS = SERVO_SET_POINTS * (1 + SERVO_PREVIEW), WIDTH = POINTS + SERVO_READINGS };

static servo_state state;

__attribute__((noinline)) static long long now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/* The seconds since a start, less those of reading the clock. */
static inline double since(long long start)
{
    const long long end = now(), idle = now() - end;
    return 1e-9 * (double)(end - start - idle);
}

#ifdef ZONES
#include "api.h"
#include "auxiliary.h"

enum { ROWS = sizeof state.unshaped / sizeof(double), UNKNOWNS = sizeof state.unknowns / sizeof(double), MOST_SAMPLES = 4000 };

/* DAQP has one softness for all rows, so each row is scaled until it has that one. */
static const double softness = 1e-5, tolerance = 1e-3;

static struct { double free[ROWS]; int zone, is_solved; } programs[MOST_SAMPLES];
static DAQPWorkspace peers[ZONES];

static int zone(void)
{
#if ZONES > 1
    return state.zone;
#else
    return 0;
#endif
}

static double scale(int zone, int row) { return sqrt(softness / servo_limit_softness[zone * ROWS + row]); }

static void restart(DAQPWorkspace *peer)
{
    daqp_deactivate_constraints(peer);
    reset_daqp_workspace(peer);
}

/* It is set up on a stand-in, and then given the rows as they are, so that it does none of that work in a step. */
static void set_up(DAQPWorkspace *peer, int zone)
{
    static double rows[ROWS * UNKNOWNS], highs[ROWS], lows[ROWS];
    static int senses[ROWS];
    static DAQPProblem problem = { UNKNOWNS, ROWS, 0, NULL, NULL, rows, highs, lows, senses };
    for (int i = 0; i < ROWS * UNKNOWNS; i++) rows[i] = 1;
    for (int i = 0; i < ROWS; i++) highs[i] = 1, lows[i] = -1, senses[i] = DAQP_SOFT;
    if (setup_daqp(&problem, peer, NULL) < 0) abort();

    peer->settings->rho_soft = softness;
    peer->settings->primal_tol = tolerance;
    for (int i = 0; i < ROWS; i++) peer->scaling[i] = scale(zone, i);
    for (int i = 0; i < ROWS * UNKNOWNS; i++) peer->M[i] = scale(zone, i / UNKNOWNS) * servo_limit_rows[zone * ROWS * UNKNOWNS + i];
}

/* The solver overwrites every value with a correction, so one that is still NaN after a step shows that the law was free. */
static void collect(int samples, const double *rows)
{
    double commands[SERVO_INPUTS];
    for (int k = 0; k < samples; k++)
    {
        state.shaped[0] = NAN;
        servo_step(&state, rows + k * WIDTH, rows + k * WIDTH + POINTS, commands);
        memcpy(programs[k].free, state.unshaped, sizeof state.unshaped);
        programs[k].zone = zone();
        programs[k].is_solved = !isnan(state.shaped[0]);
    }

    for (int z = 0; z < ZONES; z++) set_up(peers + z, z);
}

__attribute__((noinline)) static void solve(void) { servo_solve(&state); }

static double by_us(int k, int is_fresh)
{
    memcpy(state.unshaped, programs[k].free, sizeof state.unshaped);
    state.active_count = is_fresh ? 0 : state.active_count;
#if ZONES > 1
    state.zone = programs[k].zone;
#endif
    const long long start = now();
    solve();
    return since(start);
}

static double by_daqp(int k, int is_fresh)
{
    const int z = programs[k].zone;
    DAQPWorkspace *peer = peers + z;
    if (is_fresh) restart(peer);
    for (int i = 0; i < ROWS; i++)
    {
        peer->dupper[i] = peer->scaling[i] * (servo_limit_highs[z * ROWS + i] - programs[k].free[i]);
        peer->dlower[i] = peer->scaling[i] * (servo_limit_lows[z * ROWS + i] - programs[k].free[i]);
    }

    peer->reuse_ind = 0;
    const long long start = now();
    const int status = daqp_ldp(peer);
    const double seconds = since(start);
    for (int j = 0; j < UNKNOWNS; j++) state.unknowns[j] = status < 0 ? INFINITY : peer->u[j];
    if (status < 0) restart(peer);
    return seconds;
}

/* Gives what each answer adds to the present moves, in the window's units. A sample with no program has no time. */
static void solve_all(int task, int samples, const double *rows, double *moves, double *seconds)
{
    if (peers[0].settings == NULL) collect(samples, rows);
    for (int z = 0; z < ZONES; z++) restart(peers + z);
    for (int k = 0; k < samples; k++)
    {
        const int z = programs[k].zone;
        const int is_fresh = task != DAQP_WARM && (k == 0 || !programs[k - 1].is_solved || programs[k - 1].zone != z);
        seconds[k] = !programs[k].is_solved ? NAN : task == SOLVE ? by_us(k, is_fresh) : by_daqp(k, is_fresh);
        for (int i = 0; programs[k].is_solved && i < SERVO_INPUTS * UNKNOWNS; i++)
        {
            moves[k * SERVO_INPUTS + i / UNKNOWNS] += servo_limit_effects[z * SERVO_INPUTS * UNKNOWNS + i] * state.unknowns[i % UNKNOWNS];
        }
    }
}
#endif

void run(int task, int samples, const double *rows, double *results, double *seconds)
{
    if (task == STEP)
    {
        servo_step(&state, rows, rows + POINTS, results);
        results[SERVO_INPUTS] = servo_status(&state);
        return;
    }

    servo_reset(&state);
    for (int k = 0; task == REPLAY && k < samples; k++)
    {
        const long long start = now();
        servo_step(&state, rows + k * WIDTH, rows + k * WIDTH + POINTS, results + k * SERVO_INPUTS);
        seconds[k] = since(start);
    }

#ifdef ZONES
    if (task >= SOLVE) solve_all(task, samples, rows, results, seconds);
#endif
}
