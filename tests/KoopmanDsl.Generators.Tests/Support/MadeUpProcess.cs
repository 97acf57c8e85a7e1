using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Process models and tracking laws of the right shape, with seeded random numbers.</summary>
internal sealed class MadeUpProcess(Random random, int digits = 15)
{
    /// <summary>The source of a system with random numbers of signals and dead times, and of its lifting, named Model.</summary>
    public static string Source(Random random, string members = "")
    {
        string Signals(string kind, int count, string range) => string.Concat(Enumerable.Range(0, count).Select(i =>
            $"[{kind}(\"{kind[0]}{i}\", {range}{(kind == "Output" ? "" : $", DeadTime = {random.GetItems([0, 0, 1, 3, 12], 1)[0]}")})]"));
        int inputs = random.Next(1, 4);
        return $$"""
            [KoopmanSystem(SampleTime = 2)]
            {{Signals("Input", inputs, "1, 5")}} {{Signals("Disturbance", random.Next(2), "-3, 0")}}
            {{Signals("Output", random.Next(1, inputs + 1), "0, 8")}}
            static partial class Plant;
            [Lifting(typeof(Plant), Delay = {{random.Next(1, 5)}}, Automatic = true), CsvData("log.csv")]
            static partial class Model { {{members}} }
            """;
    }

    public ProcessModel Model(LiftingDeclaration lifting)
    {
        ProcessWindow window = Window(lifting);
        int variables = window.Size + lifting.Observables.Count;
        Polynomial Output() =>
            new(Monomial.All(variables, 0, 1).Concat(Monomial.All(Math.Min(variables, 2), 2, 3)).Select(m => (m, Number(0.2))));
        return new(
            window, new(NonlinearIn.Window, 3, 0), [.. lifting.Outputs.Select(_ => Output())], [.. lifting.Outputs.Select(_ => 0.1)]);
    }

    public TrackingLaw Law(TrackingDeclaration design)
    {
        ProcessWindow window = Window(design.Lifting);
        bool HasFilter(WindowSignal signal, int i) => window.Delay >= 3 && i >= window.Inputs && signal.DeadTime == 0;
        window = window with { Signals = [.. window.Signals.Select((s, i) => HasFilter(s, i) ? s with { Filter = 0.25 } : s)] };
        (int m, int tracked, int variables, int degree) = (window.Inputs, design.Controlled.Count, random.Next(3), random.Next(1, 5));
        EquatableArray<EquatableArray<Polynomial>> Matrix(int rows, int columns, double size) => [.. Enumerable.Range(0, rows).Select(_ =>
            new EquatableArray<Polynomial>(
            [
                .. Enumerable.Range(0, columns)
                    .Select(_ => new Polynomial(Monomial.All(variables, 0, degree).Select(s => (s, Number(size))))),
            ]))];
        return new(
            window,
            [.. design.Lifting.Inputs.Select(input => new Actuator(input.Min, input.Max, input.Nominal))],
            [.. design.Controlled.Select(output => new TrackedOutput(output, 2, 7))],
            [.. new[] { window.Entry(window.Drivers, 0), window.Entry(0, 0) }.Take(variables)
                .Select(entry => new ScheduleVariable(entry, -0.9, 0.8, 0.125, 0.7))],
            Matrix(m, window.Registers + tracked, 2.0 / window.Registers),
            Matrix(m, tracked, 1),
            Matrix(tracked, m, 0.3));
    }

    /// <summary>The loops are paired from the last input backwards.</summary>
    public TrackingLaw Pid(PidDeclaration design)
    {
        TrackingLaw law = Law(design);
        ProcessWindow straight = law.Window with { Signals = [.. law.Window.Signals.Select(signal => signal with { Curve = null })] };
        double derivative = design.NoDerivative ? 0 : 4;
        PidLoop[] loops = [.. design.Controlled.Select((output, j) =>
            new PidLoop(straight.Inputs - 1 - j, output, 0.5 - j, 40, derivative, derivative / 2, 0.75))];
        return (law with { Window = straight, LeadsFirstStep = true }).AsPid(loops, design.Lifting.System.SampleTime ?? 1);
    }

    /// <summary>As much of a proof and its figures as a controller's watch is made from.</summary>
    public (string, Json)[] Evidence(TrackingLaw law, double noise)
    {
        Json Each(Func<Json> value) => Json.Array(Enumerable.Range(0, law.Window.Outputs).Select(_ => value()));
        Json Slopes() => Json.Array(Enumerable.Range(0, law.Window.Size).Select(_ => Number(2.0 / law.Window.Size)));
        Json proof = Json.Object(
            ("axes", Json.Array(law.Schedule.Select(s => Json.Object(("low", s.Low), ("step", s.High - s.Low), ("cells", 1))))),
            ("spans", Each(() => 1)),
            ("knots", Json.Array(Enumerable.Range(0, 1 << law.Schedule.Count)
                .Select(_ => Json.Object(("slopes", Each(Slopes)), ("noise", Each(() => noise)))))));
        return [("proof", proof), ("figures", Json.Object(("settlingTime", 20), ("inputNoise", 0.02)))];
    }

    private ProcessWindow Window(LiftingDeclaration lifting)
    {
        OutputCurve Curve()
        {
            int points = random.Next(2, 12);
            EquatableArray<double> Rising() =>
                [.. Enumerable.Range(0, points).Select(i => Math.Round(((i + Number(0.5)) / points) - 0.5, digits))];
            return new(Rising(), Rising());
        }

        return new(
            lifting.Inputs.Count,
            lifting.Disturbances.Count,
            lifting.Delay,
            random.Next(3) == 0 ? 0 : 0.6,
            [
                .. lifting.Drivers.Select((signal, i) =>
                    new WindowSignal(signal.Nominal, 2, signal.DeadTime ?? 0, i % 2 == 0 && lifting.Inputs.Count > 1 ? Curve() : null)),
                .. lifting.Outputs.Select(signal => new WindowSignal(signal.Nominal, 4, 0, random.Next(3) > 0 ? Curve() : null)),
            ]);
    }

    private double Number(double size) => Math.Round(size * (random.NextDouble() - 0.5), digits);
}
