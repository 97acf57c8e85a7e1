using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Declarations;

/// <summary>A <c>[Lifting]</c> with its observables and its data, which are simulated or logged, never both.</summary>
internal sealed record LiftingDeclaration(SystemDeclaration System, int Delay, int Degree, bool IsLinear, bool IsState) : Declaration
{
    public double Ridge { get; init; }

    public int Terms { get; init; }

    public int Horizon { get; init; } = 1;

    /// <summary>Null where it is not written.</summary>
    public double? Pole { get; init; }

    /// <summary>What an automatic lifting must keep as it is written. Null for any other lifting.</summary>
    public (bool Delay, bool Degree)? Automatic { get; init; }

    /// <summary>The first thing written that makes its model a process model and not a surrogate, or null.</summary>
    public string? ProcessFeature =>
        Automatic is not null ? "Automatic"
        : Pole > 0 ? "a Pole"
        : Disturbances.Count > 0 ? "a Disturbance"
        : Drivers.Any(signal => signal.DeadTime > 0) ? "a DeadTime"
        : null;

    /// <summary>Set only in the lifting of a design that asks for it, and stored with that design's own arguments.</summary>
    public bool UsesPresentReading { get; init; }

    public EquatableArray<ObservableDeclaration> Observables { get; init; }

    public FeatureDeclaration Features { get; init; } = FeatureDeclaration.None;

    public SimulatedDataDeclaration? Simulation { get; init; }

    public EquatableArray<CsvDataDeclaration> Logs { get; init; }

    public bool HasData => Simulation is not null || Logs.Count > 0;

    /// <summary>Whether the data come with a noise bound above 0. One log without a bound leaves all to be estimated.</summary>
    public bool DeclaresNoise => Simulation?.Noise > 0 || (Logs.All(log => log.Noise is not null) && Logs.Any(log => log.Noise > 0));

    public EquatableArray<SignalDeclaration> Inputs => System.Inputs;

    public EquatableArray<SignalDeclaration> Disturbances => System.Disturbances;

    /// <inheritdoc cref="SystemDeclaration.Drivers"/>
    public EquatableArray<SignalDeclaration> Drivers => System.Drivers;

    /// <summary>What is measured: the outputs, or the states with <c>Coordinates.State</c>.</summary>
    public EquatableArray<SignalDeclaration> Outputs => IsState ? System.States : System.Outputs;

    public WindowLayout Layout => new(Inputs.Count + Disturbances.Count, Outputs.Count, Delay, IsState, UsesPresentReading);

    /// <summary>N, as a double that cannot overflow before it is compared with the limit.</summary>
    public double UncheckedSize => Monomial.Count(Layout.Size, PlainDegree) - 1 + Observables.Count + Features.Count;

    /// <summary>N, the entries of Ψ.</summary>
    public int Size => (int)UncheckedSize;

    /// <summary>The length of [Ψ; u; u ⊗ Ψ], or of [Ψ; u] for a linear model.</summary>
    public int Regressors => Size + Inputs.Count + (IsLinear ? 0 : Inputs.Count * Size);

    /// <summary>An automatic lifting takes only some of the monomials up to its degree, and which is not known yet.</summary>
    private int PlainDegree => Automatic is null ? Degree : 1;

    public static LiftingDeclaration FromJson(Json json)
    {
        LiftingDeclaration lifting = new(
            SystemDeclaration.FromJson(json["system"]),
            json["delay"].AsInteger(1, Limits.Delay),
            json["degree"].AsInteger(1, Limits.Degree),
            json["isLinear"].AsBoolean(),
            json["isState"].AsBoolean())
        {
            Automatic = json.Find("automatic") is { } kept ? (kept["keepsDelay"].AsBoolean(), kept["keepsDegree"].AsBoolean()) : null,
            Features = FeatureDeclaration.FromJson(json.Find("features")),
        };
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
            Pole = json.Find("pole")?.AsNumber(),
            Observables = [.. json["observables"].Items.Select(observable =>
                ObservableDeclaration.Over(window, observable["name"].AsString(), observable["function"].AsGraph(window.Count, 1)))],
            Simulation = json["simulation"].IsNull ? null : SimulatedDataDeclaration.FromJson(json["simulation"]),
            Logs = [.. json["logs"].Items.Select(CsvDataDeclaration.FromJson)],
        };
    }

    /// <summary>The process model in a stored file of this lifting, or of a design on it.</summary>
    /// <exception cref="FormatException">It is misshapen.</exception>
    public ProcessModel ReadModel(Json root) =>
        ProcessModel.FromJson(root[StoredFile.ModelMember], Inputs.Count, Disturbances.Count, Outputs.Count, Observables.Count) is var model
        && (Observables.Count == 0 || model.Window.Delay == Delay) && model.Window.Size <= Limits.Size
            ? model
            : throw new FormatException("its model's window does not fit the declaration");

    /// <summary>The signal in each entry of the window.</summary>
    public IReadOnlyList<SignalDeclaration> WindowSignals() =>
        [.. Enumerable.Range(0, Layout.Size).Select(Layout.Entry).Select(entry => (entry.IsInput ? Drivers : Outputs)[entry.Signal])];

    public IReadOnlyList<string> WindowNames() => Layout.Names([.. Drivers.Select(s => s.Name)], [.. Outputs.Select(s => s.Name)]);

    /// <summary>The entries of Ψ before the observables, as monomials in the window's deviations.</summary>
    public IReadOnlyList<Monomial> Monomials() => Monomial.All(Layout.Size, 1, PlainDegree);

    /// <summary>The name of each entry of Ψ.</summary>
    public IReadOnlyList<string> Names()
    {
        IReadOnlyList<string> window = WindowNames();
        IEnumerable<string> monomials = Monomials().Select(monomial => monomial.Format(index => window[index]));
        return [.. monomials, .. Observables.Select(o => o.Name), .. Features.Names];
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
        ("logs", Json.Array(Logs.Select(log => log.ToJson()))))
        .Plus(
            ("pole", Pole),
            ("features", Features.ToJson()),
            ("automatic", Automatic is var (delay, degree) ? Json.Object(("keepsDelay", delay), ("keepsDegree", degree)) : Json.Null));
}
