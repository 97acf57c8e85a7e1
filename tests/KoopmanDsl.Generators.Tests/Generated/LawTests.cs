namespace KoopmanDsl.Generators.Tests.Generated;

public class LawTests
{
    internal const string Structured = "SosDesign(typeof(Model))";
    internal const string Lifted = "SosDesign(typeof(Model), Method = DesignMethod.Lifted)";
    internal const string Lqr = "LqrDesign(typeof(Model))";

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 27)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_controllers_equal_the_plain_loop(int seed)
    {
        (RandomLifting lifting, string design, MadeUpFiles files, Random random) = Draw(seed);
        AssertPlain(lifting, design, files, random);
    }

    internal static (RandomLifting Lifting, string Design, MadeUpFiles Files, Random Random) Draw(int seed)
    {
        Random random = new(seed);
        RandomLifting lifting = RandomLifting.Draw(random, fewestInputs: 1);
        string design = new[] { Structured, Lifted, Lqr }[seed % 3];
        MadeUpFiles files = new(seed)
        {
            Density = seed % 5 == 0 ? 0.3 : 1,
            LawDegree = design == Structured ? random.Next(1, 4) : 2,
            HasSquareLevel = seed % 2 == 0,
        };

        // The SOS programs must stay solvable. A Structured law does not depend on the dictionary, and LQR covers the large ones.
        lifting = design switch
        {
            Structured => lifting with { Degree = 1, IsLinear = true, Delay = Math.Min(lifting.Delay, 2) },
            Lifted => lifting with { Inputs = lifting.IsState ? 2 : 1, Outputs = 1, Delay = 1, Degree = lifting.IsState ? 2 : 1 },
            _ => lifting,
        };
        return (lifting, design, files, random);
    }

    [Theory]
    [InlineData(Structured, 9, 1, 2)]
    [InlineData(Structured, 9, 1, 3)]
    [InlineData(Structured, 4, 1, 4)]
    [InlineData(Lqr, 100, 1, 1)]
    [InlineData(Lqr, 4, 3, 1)]
    public void Large_controllers_equal_the_plain_loop_and_stay_optimised(string design, int delay, int degree, int lawDegree) =>
        AssertPlain(
            new(1, 1, delay, degree) { IsLinear = true }, design, new() { LawDegree = lawDegree, HasSquareLevel = lawDegree == 3 }, new(1));

    [Fact]
    public void Every_stored_coefficient_of_a_law_is_a_literal_of_the_generated_code()
    {
        MadeUpFiles files = new() { LawDegree = 3 };
        Workbench project = Workbench.Built(Sources.Regulator, files).Clean();
        var tokens =
            project.Result.GeneratedSources.Single(source => source.HintName == "Regulator.g.cs").SyntaxTree.GetRoot().DescendantTokens();
        double[] stored =
            [.. files.Last.Law.Level.SelectMany(row => row), .. files.Last.Law.Numerators[0].Terms.Select(term => term.Coefficient)];

        Assert.Equal(10 + 34, stored.Length);
        Assert.Subset(tokens.Select(token => token.Value).OfType<double>().ToHashSet(), stored.Select(Math.Abs).ToHashSet());
    }

    private static void AssertPlain(RandomLifting lifting, string design, MadeUpFiles files, Random random)
    {
        string kind = new[] { "class", "struct", "record", "record struct" }[random.Next(4)];
        Workbench project = Workbench.Built($"{lifting.Source} [{design}] partial {kind} Regulator;", files).Clean();
        CompiledType regulator = project.Type("Regulator");
        (double[] Inputs, double Level) Law(double[] xi) =>
            Plain.Law(files.Last.Law, design == Structured ? xi.Minus(lifting.Nominal) : lifting.Lift(xi));

        double[] window = lifting.Nominal;
        for (int k = 0; k < lifting.Delay + 4; k++)
        {
            double[] y = lifting.OutputNominal.Plus(random.Draw(lifting.Outputs, 0.5));
            window = lifting.IsState ? y : window;
            double[] unclamped = Law(window).Inputs.Plus(lifting.InputNominal);
            double[] u = k % 2 == 0 ? regulator.Call("Step", y, lifting.Inputs) : regulator.Method<SpanStep>("Step")(y).ToArray();

            Plain.AssertClose([.. unclamped.Select(value => Math.Clamp(value, -1, 1))], u, 1e-10);
            Plain.AssertClose(unclamped, regulator.Call("Law", window, lifting.Inputs), 1e-10);
            window = lifting.Shift(window, u, y);
            double level = Law(window).Level;
            Plain.AssertClose(
                [level, level], [regulator.Get<double>("Level"), regulator.Method<Func<ReadOnlySpan<double>, double>>("LevelAt")(window)]);
        }

        Assert.False(regulator.Instance.Equals(project.Type("Regulator").Instance));
        regulator.Method<Action>("Reset")();
        Assert.Equal(kind != "class", regulator.Instance.Equals(project.Type("Regulator").Instance));

        SpanStep step = regulator.Method<SpanStep>("Step");
        (Func<bool> isCertified, double[] reading) = (regulator.Method<Func<bool>>("get_IsCertified"), lifting.OutputNominal);
        Allocation.AssertNone(() => _ = step(reading).Length > 0 && isCertified());
        OptimiserLimits.AssertWithin(project.Assembly);
    }
}
