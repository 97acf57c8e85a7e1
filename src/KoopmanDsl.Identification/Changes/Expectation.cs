using KoopmanDsl.Identification.Processes;

namespace KoopmanDsl.Identification.Changes;

/// <summary>What a model expects of one output. Times are in samples.</summary>
/// <param name="DeadTime">From the input that moves it most.</param>
/// <param name="Lag">The time constant after that. It is infinite for an integrator.</param>
/// <param name="Pace">The time in which it answers, open loop or closed, whichever is quicker.</param>
internal sealed record OutputTimes(double DeadTime, double Lag, double Pace);

/// <summary>What a model expects of a plant.</summary>
/// <param name="Inputs">The log's first columns, which are commanded.</param>
/// <param name="Times">For each output.</param>
/// <param name="Predict">Gives each output at every row of a log, in the user's units.</param>
/// <param name="IsFreeRun">Whether it does so from the inputs alone. An unstable model must follow the readings.</param>
internal sealed record Expectation(int Inputs, OutputTimes[] Times, Func<ProcessLog, double[][]> Predict, bool IsFreeRun);
