using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Generated;

/// <summary>The generated radial bases and Fourier features, against their formulas written out.</summary>
public class FeatureTests
{
    [Theory]
    [InlineData(1, 1, 1, 1, 1, 0)]
    [InlineData(0, 1, 1, 1, 0, 2)]
    [InlineData(1, 1, 2, 2, 7, 9)]
    [InlineData(2, 2, 6, 1, 40, 3)]
    public void They_equal_the_plain_formulas_and_allocate_nothing(int inputs, int outputs, int delay, int degree, int bases, int waves)
    {
        (RandomLifting lifting, MadeUpFiles files) = (new(inputs, outputs, delay, degree) { HasObservable = inputs == 1 }, new());
        string source = lifting.Source.Replace("Delay =", $"RadialBases = {bases}, FourierFeatures = {waves}, Delay =");
        CompiledType model = Workbench.Built(source, files).Clean().Type("Model");
        (StoredPredictor predictor, int n, Random random) = (files.Last.Predictor, lifting.Nominal.Length, new(1));
        double[] Lift(double[] xi) => [.. lifting.Lift(xi), .. Features(predictor.Features, xi.Minus(lifting.Nominal))];
        int size = model.Get<int>("Size");

        // The widest windows are far from every centre, and many turns of every wave away.
        foreach (double[] window in new[] { 0, 0.5, 5, 100 }.Select(spread => lifting.Nominal.Plus(random.Draw(n, spread))))
        {
            IEnumerable<(double Expected, double Actual)> features = Lift(window).Zip(model.Call("Lift", window, size));
            Assert.All(features.TakeLast(bases + waves), pair => Assert.Equal(pair.Expected, pair.Actual, 1e-12));
        }

        foreach (int count in new[] { 0, 1, 2, 3, 21, 263 })
        {
            double[][] windows = [.. Enumerable.Range(0, count).Select(_ => random.Draw(n))];
            Plain.AssertClose(EntryMajor([.. windows.Select(Lift)], size), model.Call("LiftBatch", EntryMajor(windows, n), count * size));
        }

        double[] xi = lifting.Nominal.Plus(random.Draw(n, 0.5)), u = random.Draw(inputs), z = Lift(xi), y = new double[outputs];
        double[] next = Plain.Advance(predictor, z, u.Minus(lifting.InputNominal));
        Plain.AssertClose(z, model.Call("Lift", xi, size));
        Plain.AssertClose(next, model.Call("Advance", z, u, size));
        Plain.AssertClose(next[(n - outputs)..n].Plus(lifting.OutputNominal), model.Call("Predict", xi, u, outputs));

        (Map lift, Map batch, Map2 predict) = (model.Method<Map>("Lift"), model.Method<Map>("LiftBatch"), model.Method<Map2>("Predict"));
        Allocation.AssertNone(() =>
        {
            lift(xi, z);
            batch(xi, z);
            predict(xi, u, y);
        });
    }

    [Fact]
    public void Until_the_data_have_placed_them_the_lifting_names_them_and_cannot_lift()
    {
        string source = Sources.Model.Replace("Delay = 2, Degree = 2", "RadialBases = 1, FourierFeatures = 2, FeatureWidth = 0.5");
        CompiledType model = new Workbench(Workbench.Compile(source)).Type("Model");
        LiftingSpec spec = model.Get<LiftingSpec>("Spec");

        Assert.Equal(["u_1", "y_1", "rbf1", "fourier1", "fourier2"], model.Get<IReadOnlyList<string>>("Names"));
        Assert.Equal((1, 2, 0.5), (spec.RadialBases, spec.FourierFeatures, spec.FeatureWidth));
        Assert.Contains("Build", Assert.Throws<InvalidOperationException>(() => model.Call("Lift", [0, 0], 5)).Message);
    }

    private static IEnumerable<double> Features(FeatureMap map, double[] deviations)
    {
        double[] x = [.. deviations.Zip(map.Scales, (deviation, scale) => deviation * scale)];
        return
        [
            .. map.RadialBases.Select(basis => Math.Exp(-x.Minus(basis.Vector).Sum(d => d * d) / 2) - basis.Offset),
            .. map.Fourier.Select(wave => Math.Cos(x.Zip(wave.Vector, (a, b) => a * b).Sum() + wave.Phase) - wave.Offset),
        ];
    }

    private static double[] EntryMajor(double[][] samples, int width) =>
        [.. Enumerable.Range(0, width).SelectMany(j => samples.Select(sample => sample[j]))];
}
