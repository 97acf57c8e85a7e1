using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Generators.Tests.Generated;

public class LiftingTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_liftings_and_predictors_equal_the_plain_formulas(int seed)
    {
        Random random = new(seed);
        AssertPlain(RandomLifting.Draw(random, fewestInputs: 0), new(seed) { Density = seed % 3 == 0 ? 0.1 : 1 }, random);
    }

    [Theory]
    [InlineData(1, 1, 6, 3, 1.0)]
    [InlineData(1, 1, 4, 3, 0.05)]
    [InlineData(1, 1, 100, 1, 1.0)]
    [InlineData(1, 1, 10, 2, 1.0)]
    [InlineData(1, 1, 1, 12, 0.1)]
    [InlineData(2, 1, 3, 3, 0.1)]
    [InlineData(2, 1, 1, 5, 0.1)]
    [InlineData(3, 64, 1, 1, 0.1)]
    public void Large_liftings_equal_the_plain_formulas_and_stay_optimised(
        int inputs, int outputs, int delay, int degree, double density) =>
        AssertPlain(new(inputs, outputs, delay, degree) { HasObservable = true }, new() { Density = density }, new(1));

    [Theory]
    [InlineData(1000, 1, 2000)]
    [InlineData(30, 2, 1890)]
    [InlineData(2, 12, 1819)]
    public void A_lifting_at_the_limits_compiles_and_runs(int delay, int degree, int size)
    {
        RandomLifting lifting = new(1, 1, delay, degree);
        Workbench project = Workbench.Built(lifting.Source.Replace(", CsvData(\"log.csv\")", "")).Clean();
        double[] xi = new Random(1).Draw(2 * delay, 0.5);

        Plain.AssertClose(lifting.Lift(xi), project.Type("Model").Call("Lift", xi, size));
        OptimiserLimits.AssertWithin(project.Assembly);
    }

    [Fact]
    public void Names_and_spec_describe_the_declaration()
    {
        CompiledType model = Workbench.Built(Sources.Plant + """
            [Lifting(typeof(Plant), Degree = 2, Model = SurrogateModel.Linear, Ridge = 1e-6, Terms = 7, Horizon = 20)]
            static partial class Model { [Observable] static double Wave(double y_1, double u_1) => 3 * Math.Sin(y_1) + 4 * u_1; }
            """).Clean().Type("Model");
        LiftingSpec spec = model.Get<LiftingSpec>("Spec");

        Assert.Equal(["u_1", "y_1", "u_1^2", "u_1*y_1", "y_1^2", "Wave"], model.Get<IReadOnlyList<string>>("Names"));
        Assert.Equal((6, 2), (model.Get<int>("Size"), model.Get<int>("WindowSize")));
        Assert.Equal([new("u", -3, 3), new Signal("y", -3, 3)], [.. spec.Inputs, .. spec.Outputs]);
        Assert.Equal(
            (1, 2, SurrogateModel.Linear, 1e-6, 7, 20), (spec.Delay, spec.Degree, spec.Model, spec.Ridge, spec.Terms, spec.Horizon));
        Assert.Equal((3 * Math.Sin(0.5)) + 8, spec.Observables[0].Evaluate([2, 0.5]));
        Assert.InRange(spec.Observables[0].LipschitzBound, 5, 5 + 1e-12);
    }

    [Fact]
    public void A_free_run_that_diverges_says_at_which_step()
    {
        // y = 1e100·y₋₁ about a nominal of −0.5.
        MadeUpFiles files = new() { Predictor = new([[1e100]], [[]], [[]]) };
        FreeRun simulate = Workbench.Built(new RandomLifting(0, 1, 1, 1).Source, files).Clean().Type("Model").Method<FreeRun>("Simulate");
        double[] outputs = new double[6];

        Assert.Equal(3, simulate([0.5], [], outputs));
        Assert.Equal([1e100, 1e100 * 1e100, 1e100 * 1e100 * 1e100, double.NaN, double.NaN, double.NaN], outputs);
        Assert.Equal(0, simulate([0.5], [], []));
    }

    [Fact]
    public void A_span_of_the_wrong_length_is_named()
    {
        CompiledType model = Workbench.Built(Sources.Model).Clean().Type("Model");
        static void Refused(string parameter, string text, Action call) =>
            Assert.Contains(text, Assert.Throws<ArgumentException>(parameter, call).Message);
        double[] shared = new double[14];

        Refused("xi", "length 4, but has length 3", () => model.Call("Lift", new double[3], 14));
        Refused("z", "length 14, but has length 15", () => model.Call("Lift", new double[4], 15));
        Refused("xi", "4 values for each sample", () => model.Call("LiftBatch", new double[9], 28));
        Refused("z", "length 28", () => model.Call("LiftBatch", new double[8], 14));
        Refused("z", "overlap", () => model.Method<Map>("LiftBatch")(shared.AsSpan(0, 4), shared));
        Refused("u", "length 1", () => model.Call("Predict", new double[4], [], 1));
        Refused("inputs", "length 5", () => model.Method<FreeRun>("Simulate")(new double[4], new double[4], new double[5]));
    }

    [Fact]
    public void A_batch_is_the_same_at_every_address_and_writes_nothing_beside_it()
    {
        RandomLifting lifting = new(1, 1, 2, 3);
        Map batch = Workbench.Built(lifting.Source).Clean().Type("Model").Method<Map>("LiftBatch");
        double[] memory = GC.AllocateArray<double>(34 * 26, pinned: true);
        foreach ((int offset, int count) in Enumerable.Range(0, 8 * 18).Select(i => (i % 8, 7 + (i / 8))))
        {
            double[] xi = new Random(count).Draw(4 * count);
            double[][] lifted = [.. Enumerable.Range(0, count).Select(k => lifting.Lift([.. xi.Where((_, at) => at % count == k)]))];
            Array.Fill(memory, 9);

            batch(xi, memory.AsSpan(offset, 34 * count));

            Plain.AssertClose([.. Enumerable.Range(0, 34).SelectMany(j => lifted.Select(z => z[j]))], memory[offset..][..(34 * count)]);
            Assert.All(memory[..offset].Concat(memory[(offset + (34 * count))..]), untouched => Assert.Equal(9, untouched));
        }
    }

    private static void AssertPlain(RandomLifting lifting, MadeUpFiles files, Random random)
    {
        Workbench project = Workbench.Built(lifting.Source, files).Clean();
        (CompiledType model, StoredPredictor predictor) = (project.Type("Model"), files.Last.Predictor);
        int n = lifting.Nominal.Length, m = lifting.Inputs, p = lifting.Outputs;
        double[] Predict(double[] xi, double[] u) =>
            Plain.Advance(predictor, lifting.Lift(xi), u.Minus(lifting.InputNominal))[(n - p)..n].Plus(lifting.OutputNominal);
        double[] xi = lifting.Nominal.Plus(random.Draw(n, 0.5)), u = random.Draw(m), later = random.Draw(m), z = lifting.Lift(xi);

        Plain.AssertClose(z, model.Call("Lift", xi, z.Length));
        double[] inPlace = [.. xi, .. new double[z.Length - n]];
        model.Method<Map>("Lift")(inPlace.AsSpan(0, n), inPlace);
        Plain.AssertClose(z, inPlace);

        // The form for processors without wide vectors, where there is one. It leaves the observables to its caller.
        Type formulas = project.Assembly.GetTypes().Single(type => type.Name.EndsWith("ModelFormulas", StringComparison.Ordinal));
        if (formulas.GetMethod("Lift") is not null)
        {
            int monomials = z.Length - (lifting.HasObservable ? 1 : 0);
            Plain.AssertClose(z[..monomials], new CompiledType(formulas).Call("Lift", xi, z.Length)[..monomials]);
        }

        Plain.AssertClose(Predict(xi, u), model.Call("Predict", xi, u, p));

        double[] advanced = [.. z];
        model.Method<Map2>("Advance")(advanced, u, advanced);
        Plain.AssertClose(Plain.Advance(predictor, z, u.Minus(lifting.InputNominal)), advanced);

        double[] run = new double[2 * p];
        Assert.Equal(2, model.Method<FreeRun>("Simulate")(xi, [.. u, .. later], run));
        Plain.AssertClose([.. Predict(xi, u), .. Predict(lifting.Shift(xi, u, Predict(xi, u)), later)], run, 1e-11);

        foreach (int count in new[] { 0, 1, 3, 21, z.Length < 40 ? 1100 : 8, z.Length < 40 ? 1024 : 9 })
        {
            double[][] windows = [.. Enumerable.Range(0, count).Select(_ => random.Draw(n))];
            static double[] EntryMajor(double[][] samples, int width) =>
                [.. Enumerable.Range(0, width).SelectMany(j => samples.Select(s => s[j]))];
            Plain.AssertClose(
                EntryMajor([.. windows.Select(lifting.Lift)], z.Length), model.Call("LiftBatch", EntryMajor(windows, n), count * z.Length));
        }

        (Map lift, Map2 predict, Map2 advance) = (model.Method<Map>("Lift"), model.Method<Map2>("Predict"), model.Method<Map2>("Advance"));
        Allocation.AssertNone(() =>
        {
            lift(xi, z);
            predict(xi, u, run.AsSpan(0, p));
            advance(z, u, advanced);
        });
        OptimiserLimits.AssertWithin(project.Assembly);
    }
}
