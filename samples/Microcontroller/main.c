/* The exported controller holds the level of a simulated conical tank. It was tuned from a log, and never saw these equations. */
#include "board.h"
#include "servo.h"

enum { SAMPLES = 400, SETTLED = 40 };

/* The level, and the two inflows that are still in the pipe. */
typedef struct { float level, pipe[2]; } tank;

static void tank_step(tank *plant, float inflow)
{
    for (int i = 0; i < 10; i++)
    {
        plant->level += 0.1f * (plant->pipe[0] - __builtin_sqrtf(plant->level)) / (2 + 40 * plant->level * plant->level);
    }

    plant->pipe[0] = plant->pipe[1];
    plant->pipe[1] = inflow;
}

/* Uniform in +/-0.005. */
static float noise(unsigned *seed)
{
    *seed = *seed * 1664525u + 1013904223u;
    return 0.01f * ((float)(*seed >> 8) / 16777216 - 0.5f);
}

int run(void)
{
    static const float set_points[] = { 0.5f, 0.85f, 0.3f, 0.7f };
    tank plant = { 0.5f, { 0.7f, 0.7f } };
    unsigned seed = 1;
    int misses = 0;

    servo_state servo;
    servo_reset(&servo);
    for (int stage = 0; stage < 4; stage++)
    {
        float error = 0;
        for (int k = 0; k < SAMPLES; k++)
        {
            /* Half way through each stage a leak opens, and once the sensor fails. */
            const float reading = k == 100 ? __builtin_nanf("") : plant.level + noise(&seed);
            float inflow;
            servo_step(&servo, &set_points[stage], &reading, &inflow);
            tank_step(&plant, inflow - (k >= SAMPLES / 2 ? 0.04f : 0));
            error += k >= SAMPLES - SETTLED ? __builtin_fabsf(plant.level - set_points[stage]) / SETTLED : 0;
        }

        print("Set point ");
        print_number(set_points[stage], 2);
        print(": settled error ");
        print_number(error, 4);
        print(servo_is_certified(&servo) ? ", certified\n" : ", not certified\n");
        misses += !(error < 0.005f);
    }

    print(misses == 0 ? "Every set point was held, with " : "A set point was missed, with ");
    print_number(sizeof servo, 0);
    print(" bytes of state.\n");
    return misses;
}
