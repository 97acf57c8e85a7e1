using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.StructuredText;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Generators.Tests.Generated;

public class TrackingTests
{
    private const string Tank = """
        [KoopmanSystem(SampleTime = 10), Input("base", 11, 19, DeadTime = 2), Disturbance("acid", 14, 19), Output("ph", 4, 11)]
        public static partial class Tank;

        [Lifting(typeof(Tank), Delay = 2, Automatic = true), CsvData("log.csv")]
        public static partial class Model;

        [TrackingDesign(typeof(Model))]
        public sealed partial class Servo;
        """;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 10)];

    [SkippableTheory]
    [MemberData(nameof(Seeds))]
    public void Random_laws_agree_in_CSharp_in_C_in_the_interpreter_and_with_the_plain_loop(int seed)
    {
        Random random = new(seed);
        string kind = new[] { "class", "struct", "record struct" }[seed % 3];

        // The plain loop is the law on healthy readings. With so much noise expected, no jump of an output is wild.
        (Workbench project, Export export) = ThreeLoops.Build(
            $"{MadeUpProcess.Source(random)} [TrackingDesign(typeof(Model))] partial {kind} Servo;", new(seed) { Noise = 1000 });
        (CompiledType servo, LoopInterface signals, TrackingStepper plain) =
            (project.Type("Servo"), export.Program.Interface, new((TrackingLaw)export.Sheet.Law));

        for (int k = 0; k < 60; k++)
        {
            double[] Draw(IEnumerable<SignalDeclaration> of) =>
                [.. of.Select(s => s.Nominal + random.Draw(1, k % 9 == 0 && s.Name[0] != 'D' ? 30 : 0.5)[0])];
            (double[] setPoints, double[] readings, double[] applied) =
                (Draw(signals.SetPoints), Draw(signals.Readings), Draw(signals.Inputs));
            if (k % 13 == seed % 3)
            {
                plain.Record(applied, readings);
                servo.Method<Recorder>("Record")(applied, readings);
            }
            else
            {
                Plain.AssertClose(plain.Step(setPoints, readings), servo.Call("Step", setPoints, readings, applied.Length), 1e-9);
            }

            Assert.True(plain.IsCertified || !servo.Get<bool>("IsCertified"));
        }

        (Map2 step, double[] given, double[] read, double[] u) =
            (servo.Method<Map2>("Step"), new double[signals.SetPoints.Count], new double[signals.Readings.Count],
                new double[signals.Inputs.Count]);
        Allocation.AssertNone(() => step(given, read, u));
        OptimiserLimits.AssertWithin(project.Assembly);
        ThreeLoops.AssertAgree(project.Type("Servo"), export, random);
    }

    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "")]
    [InlineData(3, "[Observable] static double Wave(double O0_1, double I0_1) => Math.Sin(O0_1 - 4) * I0_1;")]
    [InlineData(4, "")]
    public void A_process_model_predicts_as_its_stored_numbers_say(int seed, string observable)
    {
        (Random random, MadeUpFiles files) = (new(seed), new(seed));
        CompiledType model = Workbench.Built(MadeUpProcess.Source(random, observable), files).Clean().Type("Model");
        ProcessWindow window = files.LastModel.Window;
        double[] Near(Range range) => [.. window.Signals.ToArray()[range].Select(signal => signal.Centre + random.Draw(1)[0])];
        (double[] u, double[] y, double[] xi) = (Near(..window.Drivers), Near(window.Drivers..), new double[model.Get<int>("WindowSize")]);
        double[] registers = new double[window.Registers];
        model.Method<Mover>("Rest")(xi, u, y);
        foreach ((int signal, double value) in u.Concat(y).Index())
        {
            Array.ForEach(window.RegistersOf(signal), register => registers[register] = window.Signals[signal].ToWindow(value));
        }

        List<double> inputs = [], expected = [];
        double[] start = [.. xi];
        for (int k = 0; k < 20; k++)
        {
            double Newest(int signal) => window.Signals[signal].ToUser(registers[window.Entry(signal, 0)]);
            double[] variables = [.. registers[..window.Size], Math.Sin(Newest(window.Drivers) - 4) * Newest(0)];
            (u, y) = (Near(..window.Drivers),
                [.. files.LastModel.Polynomials.Select((p, i) => window.Signals[window.Drivers + i].ToUser(p.Evaluate(variables)))]);
            Plain.AssertClose(y, model.Call("Predict", xi, u, y.Length), 1e-10);
            Plain.AssertClose(registers, model.Call("Lift", xi, model.Get<int>("Size"))[..registers.Length], 1e-10);
            model.Method<Mover>("Record")(xi, u, y);
            u.Concat(y).Index().ToList()
                .ForEach(sample => window.Push(registers, sample.Index, window.Signals[sample.Index].ToWindow(sample.Item)));
            inputs.AddRange(u);
            expected.AddRange(y);
        }

        double[] run = new double[expected.Count];
        Assert.Equal(20, model.Method<FreeRun>("Simulate")(start, [.. inputs], run));
        Plain.AssertClose([.. expected], run, 1e-10);
        Assert.Equal(model.Get<int>("Size"), model.Get<IReadOnlyList<string>>("Names").Count);
    }

    [Fact]
    public Task The_code_keeps_its_text()
    {
        (Workbench project, _) = ThreeLoops.Build(Tank, new(3) { Digits = 3 });
        TrackingSpec spec = project.Type("Servo").Get<TrackingConstraints>("Constraints").Spec;

        Assert.Equal(
            (10, 2, "acid", true, false),
            (spec.SampleTime, spec.Lifting.Inputs[0].DeadTime, spec.Lifting.Disturbances[0].Name,
                spec.Lifting.IsDelayFixed, spec.Lifting.IsDegreeFixed));
        return Verify(project.Driver).UseDirectory("../Snapshots").UseFileName("Tracking")
            .IgnoreGeneratedResult(file => file.HintName == "Tank.g.cs");
    }

    [Fact]
    public Task The_function_block_keeps_its_text() =>
        Verify(FunctionBlock.Print(ThreeLoops.Build(Tank, new(3) { Digits = 3 }, "servo").Export)[0].Text)
            .UseDirectory("../Snapshots").UseFileName("FunctionBlock#servo.st");

    [Fact]
    public void Before_a_build_the_members_exist_and_throw()
    {
        Workbench project = new(Workbench.Compile(Tank));

        Assert.Throws<InvalidOperationException>(() => project.Type("Servo").Call("Step", [7], [7, 16], 1));
        Assert.Throws<InvalidOperationException>(() => project.Type("Model").Call("Predict", [0], [15, 16], 1));
    }

    [Theory]
    [InlineData(
        "KOOP030", "[SosDesign] cannot use a lifting with a Disturbance", "Disturbance(\"d\", 0, 1),", "", "SosDesign(«typeof(Model)»)")]
    [InlineData(
        "KOOP030",
        "[LqrDesign] cannot use a lifting with a DeadTime",
        "Input(\"v\", 0, 1, DeadTime = 1),",
        "",
        "LqrDesign(«typeof(Model)»)")]
    [InlineData("KOOP030", "with a Pole. Use [TrackingDesign]", "", ", Pole = 0.5", "SosDesign(«typeof(Model)»)")]
    [InlineData("KOOP030", "with Automatic", "", ", Automatic = true", "SosDesign(«typeof(Model)»)")]
    [InlineData("KOOP004", "more outputs to control (2) than inputs (1)", "Output(\"z\", 0, 1),", "", "TrackingDesign(«typeof(Model)»)")]
    [InlineData("KOOP004", "one or more of the outputs: y", "", "", "TrackingDesign(typeof(Model), «Controlled = [\"u\"]»)")]
    [InlineData("KOOP004", "above 1", "", "", "TrackingDesign(typeof(Model), «MaxSensitivity = 1»)")]
    [InlineData("KOOP004", "below 1", "", ", «Pole = 1»", "TrackingDesign(typeof(Model))")]
    [InlineData("KOOP004", "0 or more", "Input(\"v\", 0, 1, «DeadTime = -1»),", "", "TrackingDesign(typeof(Model))")]
    [InlineData("KOOP006", "a signal named 'v'", "Input(\"v\", 0, 1), Disturbance(«\"v\"», 0, 1),", "", "TrackingDesign(typeof(Model))")]
    [InlineData("KOOP020", "Horizon has no effect", "", ", Automatic = true, «Horizon = 5»", "TrackingDesign(typeof(Model))")]
    public void A_mistake_is_named_where_it_stands(
        string id, string reason, string signals, string lifting, string design) => Marked.AssertDiagnostic(
        id,
        reason,
        $"""
        [KoopmanSystem, {signals} Input("u", 0, 1), Output("y", 0, 1)] partial class Plant;
        [Lifting(typeof(Plant){lifting}), CsvData("log.csv")] partial class Model;
        [{design}] partial class Servo;
        """);

    private delegate void Mover(Span<double> xi, ReadOnlySpan<double> u, ReadOnlySpan<double> y);
}
