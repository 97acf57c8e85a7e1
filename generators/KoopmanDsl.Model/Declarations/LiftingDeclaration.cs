using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A <c>[Lifting]</c> with its observables and its data, which are simulated or logged, never both.</summary>
internal sealed record LiftingDeclaration(SystemDeclaration System, int Delay, int Degree, bool IsLinear, bool IsState) : Declaration
{
    public double Ridge { get; init; }

    public int Terms { get; init; }

    public int Horizon { get; init; } = 1;

    public EquatableArray<ObservableDeclaration> Observables { get; init; }

    public SimulatedDataDeclaration? Simulation { get; init; }

    public EquatableArray<CsvDataDeclaration> Logs { get; init; }

    public bool HasData => Simulation is not null || Logs.Count > 0;

    /// <summary>Whether the data come with a noise bound above 0. One log without a bound leaves all to be estimated.</summary>
    public bool DeclaresNoise => Simulation?.Noise > 0 || (Logs.All(log => log.Noise is not null) && Logs.Any(log => log.Noise > 0));

    public EquatableArray<SignalDeclaration> Inputs => System.Inputs;

    /// <summary>What is measured: the outputs, or the states with <c>Coordinates.State</c>.</summary>
    public EquatableArray<SignalDeclaration> Outputs => IsState ? System.States : System.Outputs;

    public WindowLayout Layout => new(Inputs.Count, Outputs.Count, Delay, IsState);

    /// <summary>N, as a double that cannot overflow before it is compared with the limit.</summary>
    public double UncheckedSize => Monomial.Count(Layout.Size, Degree) - 1 + Observables.Count;

    /// <summary>N, the entries of Ψ.</summary>
    public int Size => (int)UncheckedSize;

    /// <summary>The length of [Ψ; u; u ⊗ Ψ], or of [Ψ; u] for a linear model.</summary>
    public int Regressors => Size + Inputs.Count + (IsLinear ? 0 : Inputs.Count * Size);

    public static LiftingDeclaration FromJson(Json json)
    {
        LiftingDeclaration lifting = new(
            SystemDeclaration.FromJson(json["system"]),
            json["delay"].AsInteger(1, Limits.Delay),
            json["degree"].AsInteger(1, Limits.Degree),
            json["isLinear"].AsBoolean(),
            json["isState"].AsBoolean());
        if (lifting.Outputs.Count == 0 || lifting.UncheckedSize + json["observables"].Items.Count > Limits.Size)
        {
            throw new FormatException("the lifting is empty or too large");
        }

        IReadOnlyList<SignalDeclaration> window = lifting.WindowSignals();
        return lifting with
        {
            Ridge = json["ridge"].AsNumber(),
            Terms = json["terms"].AsInteger(0),
            Horizon = json["horizon"].AsInteger(1),
            Observables = [.. json["observables"].Items.Select(observable =>
                ObservableDeclaration.Over(window, observable["name"].AsString(), observable["function"].AsGraph(window.Count, 1)))],
            Simulation = json["simulation"].IsNull ? null : SimulatedDataDeclaration.FromJson(json["simulation"]),
            Logs = [.. json["logs"].Items.Select(CsvDataDeclaration.FromJson)],
        };
    }

    /// <summary>The signal in each entry of the window.</summary>
    public IReadOnlyList<SignalDeclaration> WindowSignals() =>
        [.. Enumerable.Range(0, Layout.Size).Select(Layout.Entry).Select(entry => (entry.IsInput ? Inputs : Outputs)[entry.Signal])];

    public IReadOnlyList<string> WindowNames() => Layout.Names([.. Inputs.Select(s => s.Name)], [.. Outputs.Select(s => s.Name)]);

    /// <summary>The entries of Ψ before the observables, as monomials in the window's deviations.</summary>
    public IReadOnlyList<Monomial> Monomials() => Monomial.All(Layout.Size, 1, Degree);

    /// <summary>The name of each entry of Ψ.</summary>
    public IReadOnlyList<string> Names()
    {
        IReadOnlyList<string> window = WindowNames();
        return [.. Monomials().Select(monomial => monomial.Format(index => window[index])), .. Observables.Select(o => o.Name)];
    }

    public override Json ToJson() => Json.Object(
        ("system", System.ToJson()),
        ("delay", Delay),
        ("degree", Degree),
        ("isLinear", IsLinear),
        ("isState", IsState),
        ("ridge", Ridge),
        ("terms", Terms),
        ("horizon", Horizon),
        ("observables", Json.Array(Observables.Select(o => Json.Object(("name", o.Name), ("function", o.Function.ToJson()))))),
        ("simulation", Simulation?.ToJson() ?? Json.Null),
        ("logs", Json.Array(Logs.Select(log => log.ToJson()))));
}
