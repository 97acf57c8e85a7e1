using KoopmanDsl.Design;
using KoopmanDsl.Design.Designs;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Turns a declaration, from source or from a stored file, into what the design library takes.</summary>
internal static class Specifications
{
    public static Signal[] ToSignals(this IEnumerable<SignalDeclaration> signals) =>
        [.. signals.Select(signal => new Signal(signal.Name, signal.Min, signal.Max, signal.Nominal))];

    public static LiftingSpec ToSpec(this LiftingDeclaration lifting) => new(lifting.Inputs.ToSignals(), lifting.Outputs.ToSignals())
    {
        Delay = lifting.Delay,
        Degree = lifting.Degree,
        Model = lifting.IsLinear ? SurrogateModel.Linear : SurrogateModel.Bilinear,
        Coordinates = lifting.IsState ? Coordinates.State : Coordinates.InputOutput,
        Ridge = lifting.Ridge,
        Terms = lifting.Terms,
        Horizon = lifting.Horizon,
        Observables = [.. lifting.Observables.Select(ToSpec)],
    };

    public static DesignSpec ToSpec(this SosDesignDeclaration design) => new(design.Lifting.ToSpec())
    {
        Method = design.IsLifted ? DesignMethod.Lifted : DesignMethod.Structured,
        DecayRate = design.DecayRate,
        Alpha = design.Alpha,
        Beta = design.Beta,
        StateBound = design.StateBound,
        InputBound = design.InputBound,
        Radius = design.Radius,
        MergeResiduals = design.MergeResiduals,
        AllowRefutedBound = design.AllowRefutedBound,
        Denominator = design.Denominator?.Terms.Select(term => new PolynomialTerm(term.Coefficient, term.Monomial.Factors)).ToArray(),
    };

    public static ControlLaw ToControlLaw(this StoredLaw law) => new(
        law.IsLifted,
        [.. law.Level.Select(row => (double[])[.. row, .. new double[law.Level.Length - row.Length]])],
        law.Numerators,
        law.Denominator);

    private static CustomObservable ToSpec(ObservableDeclaration observable)
    {
        var function = new GraphFunction(observable.Function);
        return new(observable.Name, window => function.Evaluate(window)[0]) { LipschitzBound = observable.LipschitzBound };
    }
}
