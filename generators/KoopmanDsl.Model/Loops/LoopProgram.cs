using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Model.Loops;

/// <summary>Variables of the state that belong together, and what they hold.</summary>
internal sealed record StateGroup(string Summary, params IReadOnlyList<Variable> Variables);

/// <summary>A constant array. Its rows follow one another, and only lay it out for the reader.</summary>
internal sealed record Table(Variable Variable, string Summary, IReadOnlyList<IReadOnlyList<double>> Rows);

/// <summary>A controller in no language. Each design lowers its law into one; back ends print it, and a machine interprets it.</summary>
/// <param name="Interface">Its signals.</param>
/// <param name="State">What it keeps between samples.</param>
/// <param name="Tables">Its constant arrays.</param>
/// <param name="Step">Takes the set points and then the readings, and gives the inputs.</param>
/// <param name="Record">Takes the inputs that were applied, and then the readings.</param>
/// <param name="IsCertified">Gives whether the certificate applies now.</param>
/// <param name="Applied">Takes the inputs that the actuators really applied after a step, and gives nothing.</param>
/// <param name="Status">Gives a truth for each of <see cref="StatusFlag.All"/>.</param>
internal sealed record LoopProgram(
    LoopInterface Interface,
    IReadOnlyList<StateGroup> State,
    IReadOnlyList<Table> Tables,
    Routine Step,
    Routine Record,
    Routine IsCertified,
    Routine Applied,
    Routine Status)
{
    /// <summary>Present where the interface has a window.</summary>
    public WindowRoutines? Window { get; init; }

    /// <summary>Present where a step solves a program: the most iterations, and the most multiply-adds that it spends on that.</summary>
    public (int Iterations, long Operations)? Solving { get; init; }

    /// <summary>The routines that a control loop calls. No other routine calls them.</summary>
    public IReadOnlyList<Routine> Entries => [Step, Record, IsCertified, Applied, Status];

    /// <summary>Makes the whole state zero.</summary>
    public IEnumerable<Statement> Reset() => State.SelectMany(group => group.Variables).Select(Statement (variable) => variable.IsArray
        ? For.Over("i", 0, variable.Length, i => [new Assign(variable[i], variable.Zero)])
        : new Assign(variable, variable.Zero));

    public IEnumerable<Table> TablesOf(IReadOnlyList<Routine> routines) =>
        Tables.Where(table => routines.Any(routine => routine.Mentions.Contains(table.Variable)));
}

/// <summary>What a law offers that is a function of a window alone.</summary>
/// <param name="Command">Gives the clamped inputs for the present window.</param>
/// <param name="Level">Gives V of the present window.</param>
/// <param name="LawAt">Takes a window in the user's units, and gives the unclamped inputs.</param>
/// <param name="LevelAt">Takes such a window, and gives V.</param>
internal sealed record WindowRoutines(Routine Command, Routine Level, Routine LawAt, Routine LevelAt)
{
    public IReadOnlyList<Routine> All => [Command, Level, LawAt, LevelAt];
}

/// <summary>What a controller takes and gives. The declaration fixes it, so it is known before there is a law.</summary>
/// <param name="Inputs">What it commands.</param>
/// <param name="SetPoints">The outputs that follow a set point. A regulator has none.</param>
/// <param name="Readings">What it reads.</param>
/// <param name="Window">The names of the window's entries, where the law is a function of those alone.</param>
internal sealed record LoopInterface(
    IReadOnlyList<SignalDeclaration> Inputs,
    IReadOnlyList<SignalDeclaration> SetPoints,
    IReadOnlyList<SignalDeclaration> Readings,
    IReadOnlyList<string>? Window)
{
    public const string AppliedSummary =
        "After a step: tells the controller what the actuators really did, where that is not its command. "
        + "A value that is not finite is passed over.";

    public required SignalNames Names { get; init; }

    /// <summary>For how many samples after the present one a step takes the set points too.</summary>
    public int Preview { get; init; }

    /// <summary>How many set points a step takes: those of the present sample, and then those of each later one.</summary>
    public int SetPointCount => SetPoints.Count * (1 + Preview);

    /// <summary>A local for each of them.</summary>
    public Variable[] SetPointLocals =>
    [
        .. Enumerable.Range(0, 1 + Preview).SelectMany(ahead => Names.Locals(SetPoints, ahead == 0 ? "setpoint" : $"setpoint{ahead}")),
    ];

    /// <summary>What a step does, in a sentence.</summary>
    public required string StepSummary { get; init; }

    /// <summary>What recording a sample does.</summary>
    public required string RecordSummary { get; init; }

    /// <summary>What a reset does.</summary>
    public required string ResetSummary { get; init; }
}
