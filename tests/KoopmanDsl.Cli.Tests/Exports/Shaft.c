/* Runs an exported controller on the simulated servo of LimitedJob.Shaft, and counts the instructions of its worst step. */
#include "board.h"
#include "servo.h"

enum { STAGE = 100, STAGES = 6, SUBSTEPS = 200 };

static const float set_points[STAGES] = { 0, 1.5f, 1.5f, -1.5f, -1.5f, 0 }, loads[STAGES] = { 0, 0, 20, 20, 0, 0 };

static float magnitude(float x) { return x < 0 ? -x : x; }

static float torque(const float *x) { return 1280.2f * x[0] - 64.01f * x[2]; }

/* Uniform, with a deviation of 1. */
static float noise(unsigned *seed)
{
    *seed = *seed * 1664525u + 1013904223u;
    return 3.464f * ((float)(*seed >> 8) / 16777216.0f - 0.5f);
}

static void advance(float *x, float volts, float load)
{
    const float h = 0.1f / SUBSTEPS;
    for (int i = 0; i < SUBSTEPS; i++)
    {
        const float twist = torque(x);
        x[1] -= h * (x[1] + (twist + load) / 25);
        x[3] += h * (volts + twist / 10 - 10.2f * x[3]);
        x[0] += h * x[1];
        x[2] += h * x[3];
    }
}

static void report(const char *name, float value)
{
    print(name);
    print_number(value, 2);
    print("\n");
}

int run(void)
{
    /* The system timer counts down every 40 ns, and the emulator is told to take 64 ns for an instruction. */
    volatile unsigned *timer = (volatile unsigned *)0xE000E010;
    timer[1] = 0xFFFFFF;
    timer[0] = 5;

    servo_state state;
    float x[4], error = 0, peak = 0;
    unsigned seed = 1, worst = 0;
    x[0] = x[1] = x[2] = x[3] = 0;
    servo_reset(&state);
    for (int k = 0; k < STAGE * STAGES; k++)
    {
        const float angle = x[0] + 0.001f * noise(&seed), readings[] = { angle, torque(x) + 0.3f * noise(&seed) };
        float volts;
        const unsigned start = timer[2];
        servo_step(&state, &set_points[k / STAGE], readings, &volts);
        const unsigned ticks = (start - timer[2]) & 0xFFFFFF;

        worst = ticks > worst ? ticks : worst;
        error += magnitude(x[0] - set_points[k / STAGE]);
        peak = magnitude(torque(x)) > peak ? magnitude(torque(x)) : peak;
        advance(x, volts, loads[k / STAGE]);
    }

    report("error ", 100 * error / (3 * STAGE * STAGES));
    report("torque ", peak);
    report("state ", sizeof state);
    report("instructions ", (float)worst * 40 / 64);
    return 0;
}
