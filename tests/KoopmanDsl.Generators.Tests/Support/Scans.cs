using KoopmanDsl.Generators.Tests.Support.StructuredText;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.StructuredText;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Symbolics.Expressions;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>One sample of a control loop, as the pins of a function block describe it.</summary>
internal sealed record Scan(double[] SetPoints, double[] Readings)
{
    /// <summary>The reading, if any, whose quality is bad.</summary>
    public int? Invalid { get; init; }

    public bool Resets { get; init; }

    /// <summary>What the actuators did since the scan before, or null.</summary>
    public double[] Applied { get; init; }

    /// <summary>Null in automatic.</summary>
    public double[] Manual { get; init; }
}

/// <summary>What a controller gives in a scan. In manual it has no commands.</summary>
internal sealed record ScanResult(double[] Commands, bool IsCertified, ControllerStatus Status);

/// <summary>A controller in each language, as a function that takes one scan after another.</summary>
internal static class Scans
{
    /// <summary>Rounded as an export would be, but with no new check of its proof.</summary>
    public static ReviewSheet InSingle(this ReviewSheet sheet) =>
        new(sheet.File, sheet.Lifting.ToSingle(), sheet.Law.ToSingle(), sheet.Certificate) { IsSingle = true };

    public static Func<Scan, ScanResult> InCSharp(CompiledType type, LoopInterface signals) => Driven(signals, new(
        type.Method<Action>("Reset"),
        u => type.Method<Amender>("Applied")(u),
        (u, y) => type.Method<Recorder>("Record")(u, y),
        (r, y) => r.Length == 0 ? type.Call("Step", y, signals.Inputs.Count) : type.Call("Step", r, y, signals.Inputs.Count),
        () => (type.Get<bool>("IsCertified"), (int)type.Get<ControllerStatus>("Status"))));

    public static Func<Scan, ScanResult> InC(Export export)
    {
        NativeLoop c = new(export);
        return Driven(export.Program.Interface, new(c.Reset, c.Applied, c.Record, c.Step, () => (c.IsCertified, c.Status)));
    }

    public static Func<Scan, ScanResult> Interpreted(Export export)
    {
        LoopProgram program = export.Program;
        IArithmetic<double> arithmetic = export.IsSingle ? new Floats() : new FloatingPoint();
        LoopMachine<double> machine = new(program, arithmetic);
        double[] Run(Routine routine, double[] arguments) => machine.Run(routine, [.. arguments.Select(arithmetic.Constant)]);
        return Driven(program.Interface, new(
            machine.Reset,
            u => Run(program.Applied, u),
            (u, y) => Run(program.Record, [.. u, .. y]),
            (r, y) => Run(program.Step, [.. r, .. y]),
            () => (machine.Holds(program.IsCertified), machine.Flags(program.Status))));
    }

    public static Func<Scan, ScanResult> InStructuredText(Export export)
    {
        (LoopInterface signals, StBlock block) = (export.Program.Interface, new(FunctionBlock.Print(export)[0].Text, export.IsSingle));
        void Set(IEnumerable<SignalDeclaration> of, string role, IEnumerable<double> values) =>
            of.Zip(values ?? []).ToList().ForEach(pin => block[$"{signals.Names.Stem(pin.First)}_{role}"] = pin.Second);
        return scan =>
        {
            signals.SetPointLocals.Zip(scan.SetPoints).ToList().ForEach(pin => block[pin.First.Name] = pin.Second);
            Set(signals.Readings, "reading", scan.Readings);
            Set(signals.Readings, "valid", scan.Readings.Select((_, i) => i == scan.Invalid ? 0.0 : 1));
            Set(signals.Inputs, "applied", scan.Applied);
            Set(signals.Inputs, "manual", scan.Manual);
            block["reset"] = scan.Resets ? 1 : 0;
            block["use_applied"] = scan.Applied is null ? 0 : 1;
            block["manual"] = scan.Manual is null ? 0 : 1;
            block.Call();

            double[] commands = [.. signals.Inputs.Select(input => block[$"{signals.Names.Stem(input)}_out"])];
            Assert.All(signals.Inputs.Zip(commands), u => Assert.InRange(u.Second, u.First.Min, u.First.Max));
            int status = Enum.GetValues<ControllerStatus>().Skip(1).Sum(flag => (int)flag * (int)block[Export.SnakeCase($"{flag}")]);
            return new(scan.Manual is null ? commands : [], block["certified"] != 0, (ControllerStatus)status);
        };
    }

    /// <summary>Calls a controller's members as the manual says that the function block does.</summary>
    private static Func<Scan, ScanResult> Driven(LoopInterface signals, Members loop)
    {
        bool hasStepped = false;
        return scan =>
        {
            if (scan.Resets)
            {
                loop.Reset();
            }
            else if (hasStepped && scan.Applied is not null)
            {
                loop.Applied(scan.Applied);
            }

            double[] readings = [.. scan.Readings.Select((reading, i) => i == scan.Invalid ? double.NaN : reading)];
            hasStepped = scan.Manual is null;
            double[] commands = hasStepped ? loop.Step(scan.SetPoints, readings) : [];
            if (!hasStepped)
            {
                loop.Record([.. scan.Manual.Zip(signals.Inputs, (u, i) => double.IsFinite(u) ? Math.Clamp(u, i.Min, i.Max) : u)], readings);
            }

            (bool isCertified, int status) = loop.Report();
            return new(commands, isCertified, (ControllerStatus)status);
        };
    }

    private sealed record Members(
        Action Reset,
        Action<double[]> Applied,
        Action<double[], double[]> Record,
        Func<double[], double[], double[]> Step,
        Func<(bool IsCertified, int Status)> Report);

    /// <summary>Rounds each result to single precision.</summary>
    internal sealed class Floats : IArithmetic<double>
    {
        private readonly FloatingPoint _doubles = new();

        public double Constant(double value) => (float)value;

        public double Apply(Operator op, double x, double y) => (float)_doubles.Apply(op, x, y);

        public double Clamp(double x, double low, double high) => (float)_doubles.Clamp(x, low, high);

        public double Floor(double x) => _doubles.Floor(x);

        public bool Holds(Condition condition, double x, double y) => _doubles.Holds(condition, x, y);
    }
}
