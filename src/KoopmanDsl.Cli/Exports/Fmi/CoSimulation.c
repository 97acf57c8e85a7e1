/*
 * The functions of FMI 2.0 for co-simulation. They are the same in every unit, and use only these names from above:
 * Memory, begin, sample, pinCount, kinds, starts, sampleTime, answersLater and guid.
 */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

/* To link several units into one program, define FMI2_FUNCTION_PREFIX for each, as the standard has it. */
#define FMI2_PASTE(prefix, name) prefix##name
#define FMI2_JOIN(prefix, name) FMI2_PASTE(prefix, name)
#if defined(FMI2_FUNCTION_PREFIX)
#define FMI2(type, name) type FMI2_JOIN(FMI2_FUNCTION_PREFIX, name)
#elif defined(_WIN32) || defined(__CYGWIN__)
#define FMI2(type, name) __declspec(dllexport) type name
#elif defined(__GNUC__)
#define FMI2(type, name) __attribute__((visibility("default"))) type name
#else
#define FMI2(type, name) type name
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;

typedef struct
{
    void (*logger)(void *environment, const char *instance, fmi2Status status, const char *category, const char *format, ...);
    void *(*allocateMemory)(size_t count, size_t size);
    void (*freeMemory)(void *memory);
    void (*stepFinished)(void *environment, fmi2Status status);
    void *componentEnvironment;
} fmi2CallbackFunctions;

/* All that changes. It holds no pointer, so a copy of its bytes is a saved state. */
typedef struct
{
    Memory memory;
    double pins[pinCount];
    double origin; /* The time of the first sample */
    double samples;
    double reached;
    int isInitialised;
    int hasStepped;
} Moment;

typedef struct
{
    Moment now;
    fmi2CallbackFunctions callbacks;
    char *name;
} Instance;

/* An importer's clock gathers rounding errors. A sample within this share of a step from its end lies on that end. */
static const double slack = 1e-3;

/* A longer step is a mistake, and would seem to hang. */
static const double mostSamplesInAStep = 1e9;

static Moment *momentOf(void *unit)
{
    return &((Instance *)unit)->now;
}

static void complain(const fmi2CallbackFunctions *callbacks, const char *name, const char *message)
{
    if (callbacks != NULL && callbacks->logger != NULL)
    {
        callbacks->logger(callbacks->componentEnvironment, name == NULL ? "" : name, fmi2Error, "logStatusError", message);
    }
}

static fmi2Status refuse(void *unit, const char *message)
{
    complain(&((Instance *)unit)->callbacks, ((Instance *)unit)->name, message);
    return fmi2Error;
}

static void restart(Moment *now)
{
    memset(now, 0, sizeof *now);
    memcpy(now->pins, starts, sizeof now->pins);
    begin(&now->memory, now->pins);
}

/* Checks all references before any is used, so that a call that fails changes nothing. */
static fmi2Status check(void *unit, const unsigned references[], size_t count, const char *allowedKinds)
{
    for (size_t i = 0; i < count; i++)
    {
        if (references[i] >= (unsigned)pinCount || strchr(allowedKinds, kinds[references[i]]) == NULL)
        {
            return refuse(unit, "No variable of this type has that reference, or it cannot be set now. See modelDescription.xml.");
        }
    }

    return fmi2OK;
}

FMI2(const char *, fmi2GetTypesPlatform)(void)
{
    return "default";
}

FMI2(const char *, fmi2GetVersion)(void)
{
    return "2.0";
}

FMI2(void *, fmi2Instantiate)(
    const char *name, fmi2Type type, const char *expected, const char *resources, const fmi2CallbackFunctions *callbacks,
    int isVisible, int isLogging)
{
    (void)resources, (void)isVisible, (void)isLogging;
    if (name == NULL || callbacks == NULL || type != fmi2CoSimulation || expected == NULL || strcmp(expected, guid) != 0)
    {
        complain(callbacks, name, "Instantiate this unit for co-simulation, with a name, callbacks and the GUID of its description.");
        return NULL;
    }

    Instance *instance = (Instance *)malloc(sizeof(Instance) + strlen(name) + 1);
    if (instance == NULL)
    {
        complain(callbacks, name, "There is no memory for another instance.");
        return NULL;
    }

    instance->callbacks = *callbacks;
    instance->name = (char *)memcpy(instance + 1, name, strlen(name) + 1);
    restart(&instance->now);
    return instance;
}

FMI2(void, fmi2FreeInstance)(void *unit)
{
    free(unit);
}

FMI2(fmi2Status, fmi2SetDebugLogging)(void *unit, int isOn, size_t count, const char *const categories[])
{
    (void)unit, (void)isOn, (void)count, (void)categories;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2SetupExperiment)(void *unit, int hasTolerance, double tolerance, double start, int hasStop, double stop)
{
    (void)hasTolerance, (void)tolerance, (void)hasStop, (void)stop;
    momentOf(unit)->reached = start;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2EnterInitializationMode)(void *unit)
{
    momentOf(unit)->isInitialised = 0;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2ExitInitializationMode)(void *unit)
{
    momentOf(unit)->isInitialised = 1;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2Terminate)(void *unit)
{
    (void)unit;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2Reset)(void *unit)
{
    restart(momentOf(unit));
    return fmi2OK;
}

/* Runs every sample that falls in the step. A controller's is the start of its sample time, and a plant's the end. */
FMI2(fmi2Status, fmi2DoStep)(void *unit, double time, double step, int neverGoesBack)
{
    Moment *now = momentOf(unit);
    const double origin = now->hasStepped ? now->origin : time;
    const double elapsed = (time - origin + step) / sampleTime;
    const double margin = slack * fmin(step / sampleTime, 1.0);
    const double due = answersLater ? floor(elapsed + margin) : ceil(elapsed - margin);
    (void)neverGoesBack;
    if (!now->isInitialised)
    {
        return refuse(unit, "Leave the initialization mode before the first step.");
    }

    if (!(step >= 0.0 && isfinite(due) && due - now->samples <= mostSamplesInAStep))
    {
        return refuse(unit, "A step must start at a finite time, and last from zero to a billion samples.");
    }

    for (; step > 0.0 && now->samples < due; now->samples += 1.0)
    {
        sample(&now->memory, now->pins);
    }

    now->origin = origin;
    now->reached = time + step;
    now->hasStepped = 1;
    return fmi2OK;
}

FMI2(fmi2Status, fmi2GetReal)(void *unit, const unsigned references[], size_t count, double values[])
{
    const fmi2Status status = check(unit, references, count, "iop");
    for (size_t i = 0; status == fmi2OK && i < count; i++)
    {
        values[i] = momentOf(unit)->pins[references[i]];
    }

    return status;
}

FMI2(fmi2Status, fmi2SetReal)(void *unit, const unsigned references[], size_t count, const double values[])
{
    Moment *now = momentOf(unit);
    const fmi2Status status = check(unit, references, count, now->isInitialised ? "i" : "ip");
    for (size_t i = 0; status == fmi2OK && i < count; i++)
    {
        now->pins[references[i]] = values[i];
    }

    if (!now->isInitialised)
    {
        begin(&now->memory, now->pins);
    }

    return status;
}

FMI2(fmi2Status, fmi2GetBoolean)(void *unit, const unsigned references[], size_t count, int values[])
{
    const fmi2Status status = check(unit, references, count, "IO");
    for (size_t i = 0; status == fmi2OK && i < count; i++)
    {
        values[i] = momentOf(unit)->pins[references[i]] != 0.0;
    }

    return status;
}

FMI2(fmi2Status, fmi2SetBoolean)(void *unit, const unsigned references[], size_t count, const int values[])
{
    const fmi2Status status = check(unit, references, count, "I");
    for (size_t i = 0; status == fmi2OK && i < count; i++)
    {
        momentOf(unit)->pins[references[i]] = values[i] != 0 ? 1.0 : 0.0;
    }

    return status;
}

/* There are no integers and no strings. */
FMI2(fmi2Status, fmi2GetInteger)(void *unit, const unsigned references[], size_t count, int values[])
{
    (void)values;
    return check(unit, references, count, "");
}

FMI2(fmi2Status, fmi2SetInteger)(void *unit, const unsigned references[], size_t count, const int values[])
{
    (void)values;
    return check(unit, references, count, "");
}

FMI2(fmi2Status, fmi2GetString)(void *unit, const unsigned references[], size_t count, const char *values[])
{
    (void)values;
    return check(unit, references, count, "");
}

FMI2(fmi2Status, fmi2SetString)(void *unit, const unsigned references[], size_t count, const char *const values[])
{
    (void)values;
    return check(unit, references, count, "");
}

static fmi2Status save(void *unit, const void *moment, void **state)
{
    *state = *state == NULL ? malloc(sizeof(Moment)) : *state;
    if (*state == NULL)
    {
        return refuse(unit, "There is no memory for another saved state.");
    }

    memcpy(*state, moment, sizeof(Moment));
    return fmi2OK;
}

FMI2(fmi2Status, fmi2GetFMUstate)(void *unit, void **state)
{
    return save(unit, momentOf(unit), state);
}

FMI2(fmi2Status, fmi2SetFMUstate)(void *unit, void *state)
{
    if (state == NULL)
    {
        return refuse(unit, "No state has been saved here.");
    }

    memcpy(momentOf(unit), state, sizeof(Moment));
    return fmi2OK;
}

FMI2(fmi2Status, fmi2FreeFMUstate)(void *unit, void **state)
{
    (void)unit;
    if (state != NULL)
    {
        free(*state);
        *state = NULL;
    }

    return fmi2OK;
}

FMI2(fmi2Status, fmi2SerializedFMUstateSize)(void *unit, void *state, size_t *size)
{
    (void)unit, (void)state;
    *size = sizeof guid + sizeof(Moment);
    return fmi2OK;
}

/* The bytes start with the GUID, so that no other unit takes them for its own. */
FMI2(fmi2Status, fmi2SerializeFMUstate)(void *unit, void *state, char bytes[], size_t size)
{
    if (state == NULL || size < sizeof guid + sizeof(Moment))
    {
        return refuse(unit, "Pass a saved state, and as many bytes as fmi2SerializedFMUstateSize gives.");
    }

    memcpy(bytes, guid, sizeof guid);
    memcpy(bytes + sizeof guid, state, sizeof(Moment));
    return fmi2OK;
}

FMI2(fmi2Status, fmi2DeSerializeFMUstate)(void *unit, const char bytes[], size_t size, void **state)
{
    if (size < sizeof guid + sizeof(Moment) || memcmp(bytes, guid, sizeof guid) != 0)
    {
        return refuse(unit, "These bytes are no saved state of this unit.");
    }

    *state = NULL;
    return save(unit, bytes + sizeof guid, state);
}

FMI2(fmi2Status, fmi2GetRealStatus)(void *unit, fmi2StatusKind kind, double *value)
{
    *value = momentOf(unit)->reached;
    return kind == fmi2LastSuccessfulTime ? fmi2OK : fmi2Discard;
}

FMI2(fmi2Status, fmi2GetBooleanStatus)(void *unit, fmi2StatusKind kind, int *value)
{
    (void)unit;
    *value = 0;
    return kind == fmi2Terminated ? fmi2OK : fmi2Discard;
}

/* The standard asks for the rest even of a unit that, like this one, has no derivatives and never leaves a step pending. */
FMI2(fmi2Status, fmi2GetStatus)(void *unit, fmi2StatusKind kind, fmi2Status *value)
{
    (void)unit, (void)kind, (void)value;
    return fmi2Discard;
}

FMI2(fmi2Status, fmi2GetIntegerStatus)(void *unit, fmi2StatusKind kind, int *value)
{
    (void)unit, (void)kind, (void)value;
    return fmi2Discard;
}

FMI2(fmi2Status, fmi2GetStringStatus)(void *unit, fmi2StatusKind kind, const char **value)
{
    (void)unit, (void)kind, (void)value;
    return fmi2Discard;
}

FMI2(fmi2Status, fmi2CancelStep)(void *unit)
{
    return refuse(unit, "No step is pending.");
}

FMI2(fmi2Status, fmi2GetDirectionalDerivative)(
    void *unit, const unsigned unknowns[], size_t unknownCount, const unsigned knowns[], size_t knownCount, const double seed[],
    double derivatives[])
{
    (void)unknowns, (void)unknownCount, (void)knowns, (void)knownCount, (void)seed, (void)derivatives;
    return refuse(unit, "This unit is sampled, and has no derivatives.");
}

FMI2(fmi2Status, fmi2SetRealInputDerivatives)(
    void *unit, const unsigned references[], size_t count, const int orders[], const double values[])
{
    (void)references, (void)orders, (void)values;
    return count == 0 ? fmi2OK : refuse(unit, "This unit holds its inputs, and takes no derivatives.");
}

FMI2(fmi2Status, fmi2GetRealOutputDerivatives)(
    void *unit, const unsigned references[], size_t count, const int orders[], double values[])
{
    (void)references, (void)orders, (void)values;
    return count == 0 ? fmi2OK : refuse(unit, "This unit is sampled, and has no derivatives.");
}

#ifdef __cplusplus
}
#endif
