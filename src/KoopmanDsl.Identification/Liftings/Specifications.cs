using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Turns a declaration, from source or from a stored file, into what the design library takes, and back.</summary>
internal static class Specifications
{
    public static Signal[] ToSignals(this IEnumerable<SignalDeclaration> signals) =>
        [.. signals.Select(signal => new Signal(signal.Name, signal.Min, signal.Max, signal.Nominal)
        {
            DeadTime = signal.DeadTime,
            Safe = signal.Safe,
            Period = signal.Period,
            ValidMin = signal.ValidMin,
            ValidMax = signal.ValidMax,
            Rate = signal.Rate,
            Prefer = signal.Prefer,
            KeepAbove = signal.KeepAbove,
            KeepBelow = signal.KeepBelow,
        })];

    public static SignalDeclaration ToDeclaration(this Signal signal) =>
        new(signal.Name, signal.Min, signal.Max, signal.Nominal, new(signal.Name))
        {
            DeadTime = signal.DeadTime,
            Safe = signal.Safe,
            Period = signal.Period,
            ValidMin = signal.ValidMin,
            ValidMax = signal.ValidMax,
            Rate = signal.Rate,
            Prefer = signal.Prefer,
            KeepAbove = signal.KeepAbove,
            KeepBelow = signal.KeepBelow,
        };

    public static LiftingSpec ToSpec(this LiftingDeclaration lifting) => new(lifting.Inputs.ToSignals(), lifting.Outputs.ToSignals())
    {
        Delay = lifting.Delay,
        Degree = lifting.Degree,
        Model = lifting.IsLinear ? SurrogateModel.Linear : SurrogateModel.Bilinear,
        Coordinates = lifting.IsState ? Coordinates.State : Coordinates.InputOutput,
        RadialBases = lifting.Features.RadialBases,
        FourierFeatures = lifting.Features.Fourier,
        FeatureWidth = lifting.Features.Width,
        Ridge = lifting.Ridge,
        Terms = lifting.Terms,
        Horizon = lifting.Horizon,
        Disturbances = lifting.Disturbances.ToSignals(),
        Pole = lifting.Pole,
        UsesPresentReading = lifting.UsesPresentReading,
        Automatic = lifting.Automatic is not null,
        IsDelayFixed = lifting.Automatic?.Delay ?? false,
        IsDegreeFixed = lifting.Automatic?.Degree ?? false,
        Observables = [.. lifting.Observables.Select(ToSpec)],
    };

    /// <summary>As much of a declaration as a loop program needs. Its observables are opaque.</summary>
    public static LiftingDeclaration ToDeclaration(this LiftingSpec lifting)
    {
        static EquatableArray<SignalDeclaration> Declare(IEnumerable<Signal> signals) => [.. signals.Select(ToDeclaration)];
        WindowLayout layout = lifting.Layout();
        SystemDeclaration system = layout.IsState
            ? new(null, Declare(lifting.Outputs), Declare(lifting.Inputs), [])
            : new(null, [], Declare(lifting.Inputs), Declare(lifting.Outputs));
        return new(
            system with { Disturbances = Declare(lifting.Disturbances) },
            layout.OutputDelay,
            lifting.Degree,
            lifting.Model == SurrogateModel.Linear,
            layout.IsState)
        {
            Pole = lifting.Pole,
            Features = lifting.Features(),
            UsesPresentReading = lifting.UsesPresentReading,
            Automatic = lifting.Automatic ? (lifting.IsDelayFixed, lifting.IsDegreeFixed) : null,
            Observables = [.. lifting.Observables.Select(observable => ObservableDeclaration.Opaque(observable.Name, layout.Size))],
        };
    }

    private static CustomObservable ToSpec(ObservableDeclaration observable)
    {
        var function = new GraphFunction(observable.Function);
        return new(observable.Name, window => function.Evaluate(window)[0]) { LipschitzBound = observable.LipschitzBound };
    }
}
