using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A model that remembers nothing but its window.</summary>
internal abstract class WindowModel(LiftingSpec lifting) : IFittedModel
{
    public int Warmup => 0;

    public abstract ResidualLimit? Limit { get; }

    protected LiftingSpec Lifting => lifting;

    protected WindowLayout Layout { get; } = lifting.Layout();

    public ModelStep Start(double[] window)
    {
        double[] present = [.. window];
        return (input, measured) =>
        {
            double[] predicted = Predict(present, input);
            Layout.Shift(present, input, measured ?? predicted);
            return predicted;
        };
    }

    public abstract IEnumerable<NamedTerm> Terms(int output, Excerpt data);

    protected abstract double[] Predict(double[] window, double[] input);
}
