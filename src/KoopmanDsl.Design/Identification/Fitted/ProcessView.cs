using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design;

/// <summary>A process model. It has a longer memory than a sample's window, so its samples must come in their order.</summary>
internal sealed class ProcessView(LiftingSpec lifting, ProcessModel model) : IFittedModel
{
    public ProcessModel Model => model;

    public string? ResidualUnit => null;

    public double[][] Predict(IReadOnlyList<Sample> run, bool isFree)
    {
        (Signal[] drivers, var predictor) = ([.. lifting.Drivers()], new ProcessPredictor(model, lifting));
        static double[] Offset(IEnumerable<double> values, IEnumerable<Signal> signals, int sign) =>
            [.. values.Zip(signals, (value, signal) => value + (sign * signal.Nominal))];
        double[] next = predictor.Step(Offset(run[0].Window, drivers, 1), Offset(run[0].Window.Skip(drivers.Length), lifting.Outputs, 1));
        return [.. run.Select(sample =>
        {
            double[] predicted = next;
            next = predictor.Step(Offset(sample.Input, drivers, 1), isFree ? predicted : Offset(sample.Output, lifting.Outputs, 1));
            return Offset(predicted, lifting.Outputs, -1);
        })];
    }

    public double[] Predict(double[] window, double[] input) => Predict([new(window, input, window[input.Length..])], isFree: false)[0];

    public (double Size, double Bound) Residual(Sample sample) => (double.NaN, double.PositiveInfinity);

    public IEnumerable<NamedTerm> Terms(int output, IReadOnlyList<Sample> samples)
    {
        LiftingDeclaration declared = lifting.ToDeclaration();
        string[] names = [.. model.Window.Names([.. declared.Drivers, .. declared.Outputs]).Take(model.Window.Size), .. lifting.Observables.Select(o => o.Name)];
        return model.Polynomials[output].Terms.Select(term => new NamedTerm(term.Monomial.Format(i => names[i]), term.Coefficient, Math.Abs(term.Coefficient)));
    }
}
