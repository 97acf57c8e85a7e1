namespace KoopmanDsl.Generators.Tests.Generated;

public class SystemTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Random_equations_step_measure_and_differentiate_as_the_compiled_source_does(int seed)
    {
        Random random = new(seed);
        (int n, int m, int p, bool isContinuous) = (random.Next(1, 4), random.Next(0, 3), random.Next(1, 3), seed % 2 == 0);
        string[] names = [.. Enumerable.Range(0, n).Select(i => $"x{i}"), .. Enumerable.Range(0, m).Select(i => $"u{i}")];
        string parameters = string.Join(", ", names.Select(name => $"double {name}")), origin = string.Join(", ", names.Select(_ => "0"));
        string Method(string attribute, string name, int results)
        {
            int[] rows = [.. Enumerable.Range(0, results)];
            string type = results == 1 ? "double" : $"({string.Join(", ", rows.Select(_ => "double"))})";
            return $"[{attribute}] static {type} {name}({parameters}) => "
                + $"({string.Join(", ", rows.Select(i => $"{name}{i}({string.Join(", ", names)}) - {name}{i}({origin})"))});"
                + string.Concat(rows.Select(i => $"\nstatic double {name}{i}({parameters}) => {random.Expression(4, names)};"));
        }

        CompiledType plant = Workbench.Built($$"""
            [KoopmanSystem(SampleTime = 0.05)]
            {{string.Concat(names.Select((name, i) => $"[{(i < n ? "State" : "Input")}(\"{name}\", -1, 1)]"))}}
            {{string.Concat(Enumerable.Range(0, p).Select(i => $"[Output(\"y{i}\", -1, 1)]"))}}
            static partial class Plant { {{Method(isContinuous ? "Derivative" : "Transition", "F", n)}} {{Method("Measurement", "H", p)}} }
            """).Clean().Type("Plant");

        double[] Next(double[] x, double[] u) =>
            isContinuous ? Plain.RungeKutta(s => plant.Run("F", [.. s, .. u]), x, 0.05) : plant.Run("F", [.. x, .. u]);
        for (int trial = 0; trial < 5; trial++)
        {
            double[] x = random.Draw(n), u = random.Draw(m), stepped = [.. x];
            plant.Method<InPlace>("Step")(stepped, u);
            Plain.AssertClose(Next(x, u), stepped);
            Plain.AssertClose(plant.Run("H", [.. x, .. u]), plant.Call("Measure", x, u, p));
            AssertJacobians(plant, "StepJacobians", Next, x, u);
            AssertJacobians(plant, "MeasureJacobians", (state, input) => plant.Run("H", [.. state, .. input]), x, u);
        }
    }

    [Fact]
    public void The_jacobians_of_a_linear_plant_are_the_rk4_polynomial_to_rounding()
    {
        string source = Sources.Equation("=> -3 * x + 2 * u;").Replace("Transition", "Derivative")
            .Replace("KoopmanSystem", "KoopmanSystem(SampleTime = 0.2)");
        double[] byState = new double[1], byInput = new double[1];
        Workbench.Built(source).Clean().Type("Plant").Method<Jacobians>("StepJacobians")([0.3], [0.1], byState, byInput);

        const double H = -3 * 0.2, Series = 1 + (H / 2) + (H * H / 6) + (H * H * H / 24);
        Plain.AssertClose([1 + (H * Series), 2 * 0.2 * Series], [byState[0], byInput[0]], 1e-15);
    }

    [Fact]
    public void An_equation_too_long_for_one_method_is_split_and_keeps_its_value()
    {
        string lines = string.Concat(Enumerable.Range(1, 250).Select(i => $"s = s > {i} ? s : 0.5 * s + Math.Sin(s * x + u / {i});\n"));
        Workbench project = Workbench.Built(Sources.Equation($"{{ double s = x; {lines} return s; }}")).Clean();
        CompiledType plant = project.Type("Plant");

        double[] x = [0.3];
        plant.Method<InPlace>("Step")(x, [0.2]);
        Assert.Equal(plant.Run("Next", [0.3, 0.2]), x);
        AssertJacobians(plant, "StepJacobians", (state, input) => plant.Run("Next", [.. state, .. input]), [0.3], [0.2]);
        Assert.Contains("Part1(", project.Result.GeneratedSources[0].SourceText.ToString());
        OptimiserLimits.AssertWithin(project.Assembly, except: "Next");
    }

    [Fact]
    public void A_system_in_a_referenced_assembly_gives_the_same_lifting_as_in_source()
    {
        string plant = Sources.Plant.Replace("\"y\"", "\"y \\\"\\\"\\\" \\u2028 \\ud800\""), model = Sources.Model[Sources.Plant.Length..];
        var library = Microsoft.CodeAnalysis.MetadataReference.CreateFromImage(
            new Workbench(Workbench.Compile(plant).WithAssemblyName("Plants")).Emit());

        var referenced = Parsing.DeclarationReader.Read(Workbench.Compile(model).AddReferences(library));

        Assert.Equal(Workbench.Read(plant, model).Liftings[0].Declaration, Assert.Single(referenced.Liftings).Declaration);
        Assert.NotNull(referenced.Liftings[0].Declaration.System.Derivative);
    }

    private static void AssertJacobians(CompiledType plant, string name, Func<double[], double[], double[]> f, double[] x, double[] u)
    {
        int rows = f(x, u).Length;
        double[] byState = CompiledType.Filled(rows * x.Length), byInput = CompiledType.Filled(rows * u.Length);
        plant.Method<Jacobians>(name)(x, u, byState, byInput);
        Plain.AssertClose(Plain.Jacobian(state => f(state, u), x), byState, 1e-7);
        Plain.AssertClose(Plain.Jacobian(input => f(x, input), u), byInput, 1e-7);
    }
}
