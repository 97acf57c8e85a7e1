using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>One sample of a closed loop: the true outputs, and what the regulator made of their readings.</summary>
internal sealed record Regulated(double[] Outputs, double[] Commands, bool IsCertified, ControllerStatus Status);

/// <summary>What goes wrong in a run. Each function takes the number of the sample first.</summary>
internal sealed record Trouble(int Samples)
{
    public double Noise { get; init; }

    public Func<int, double[], double[]> Sensor { get; init; } = (_, y) => y;

    public Func<int, double[], double[]> Actuator { get; init; } = (_, u) => u;

    public Func<int, double[]> Manual { get; init; } = _ => null;

    /// <summary>Whether the regulator is told what the actuators did.</summary>
    public bool TellsApplied { get; init; }
}

/// <summary>A stored regulator in closed loop with its true plant, in C# and in C at once.</summary>
internal sealed class RegulatedPlant
{
    private static readonly string[] Header = ["format", "type", "kind", "declarationHash", "dataHash", "declaration", "checksum"];

    private readonly Func<double[], double[], double[]> _slope;
    private readonly Func<double[], double[]> _sense;
    private readonly double _sampleTime;
    private readonly Func<Scan, ScanResult> _csharp, _c;

    /// <summary>The edits add arguments to the declarations. No law depends on those, so the stored one is kept.</summary>
    private RegulatedPlant(
        string declarations, string type, Func<double[], double[], double[]> slope, Func<double[], double[]> sense, double sampleTime,
        (string Old, string New)[] edits)
    {
        string path = Path.Combine(Repository.Root, declarations);
        string source = edits.Aggregate(File.ReadAllText(path), (text, edit) => text.Contains(edit.Old)
            ? text.Replace(edit.Old, edit.New)
            : throw new ArgumentException($"There is no {edit.Old}."));
        Compilation input = Workbench.Compile(source.Replace("using KoopmanDsl;", ""));
        ProjectDeclarations project = DeclarationReader.Read(input);
        AdditionalText Redeclared(HostType host, Declaration declaration)
        {
            string name = host.Name + StoredFileName.Suffix;
            StoredFile stored = StoredFileReading.Of(File.ReadAllText(Path.Combine(Path.GetDirectoryName(path), name))).File;
            var members = stored.Root.Members.Where(member => !Header.Contains(member.Name))
                .Select(member => member.Name == "certificate" ? (member.Name, stored.Certificate.ToJson()) : member);
            return Workbench.File(name, StoredFile.Write(stored.Type, declaration, stored.DataHash, members));
        }

        AdditionalText[] files =
        [
            .. project.Designs.Select(design => Redeclared(design.Type, design.Declaration)),
            .. project.Liftings.Select(lifting => Redeclared(lifting.Type, lifting.Declaration)),
        ];
        StoredFile design = StoredFileReading.Of(files.Single(file => Path.GetFileName(file.Path) == type + StoredFileName.Suffix)
            .GetText().ToString()).File;
        Export = new(ReviewSheet.Of(design), "loop");
        (_slope, _sense, _sampleTime) = (slope, sense, sampleTime);
        _csharp = Scans.InCSharp(new Workbench(input, files).Clean().Type(design.Type), Export.Program.Interface);
        _c = Scans.InC(Export);
    }

    public Export Export { get; }

    /// <summary>Upright at 0, with an angle of ±1.5 and a torque of ±15.</summary>
    public static RegulatedPlant Pendulum(params (string, string)[] edits) => new(
        "samples/NativeAot/Declarations.cs",
        "Balancer",
        (x, u) => [x[1], (9.81 * Math.Sin(x[0])) - (0.5 * x[1]) + u[0]],
        x => [x[0]],
        0.05,
        edits);

    /// <summary>At rest at levels of 25 and 16, each with a span of 20, under 5.5 and 3.5 V.</summary>
    public static RegulatedPlant Tanks(params (string, string)[] edits) => new(
        "samples/Tanks/Declarations.cs",
        "Regulator",
        (x, u) => [.. x.Select((level, i) => (6 * (u[i] - Math.Sqrt(Math.Max(0, level)))) + ((x[1 - i] - level) / 3))],
        x => x,
        0.05,
        edits);

    /// <summary>Hénon's map, under the quadratic law that uses the present reading. Its state is y, then y one sample ago.</summary>
    public static RegulatedPlant Chaos(params (string, string)[] edits) => new(
        "samples/Chaos/Declarations.cs",
        "Tamer",
        (x, u) => [(-1.77 * x[0]) - (1.4 * x[0] * x[0]) + (0.3 * x[1]) + u[0], x[0]],
        x => [x[0]],
        sampleTime: 0,
        edits);

    /// <summary>x⁺ = 1.1x + 0.1x sin x + 0.5u, under a design that the first release stored.</summary>
    public static RegulatedPlant Released(string type) => new(
        "tests/KoopmanDsl.Cli.Tests/Storage/Format1/Declarations.txt",
        type,
        (x, u) => [(1.1 * x[0]) + (0.1 * x[0] * Math.Sin(x[0])) + (0.5 * u[0])],
        x => x,
        sampleTime: 0,
        []);

    /// <summary>Runs from a reset, and asserts that both languages agree in every sample.</summary>
    public Regulated[] Run(double[] start, Trouble trouble, int seed = 1)
    {
        (Random random, double[] x, double[] applied, List<Regulated> run) = (new(seed), start, null, []);
        for (int k = 0; k < trouble.Samples; k++)
        {
            double[] outputs = _sense(x), manual = trouble.Manual(k);
            Scan scan = new([], trouble.Sensor(k, outputs.Plus(random.Draw(outputs.Length, trouble.Noise))))
            {
                Resets = k == 0,
                Manual = manual,
                Applied = trouble.TellsApplied ? applied : null,
            };
            (ScanResult result, ScanResult inC) = (_csharp(scan), _c(scan));
            Plain.AssertClose(result.Commands, inC.Commands, 1e-8);
            Assert.Equal((result.IsCertified, result.Status), (inC.IsCertified, inC.Status));
            run.Add(new(outputs, manual ?? result.Commands, result.IsCertified, result.Status));
            x = Next(x, applied = trouble.Actuator(k, manual ?? result.Commands));
        }

        return [.. run];
    }

    /// <summary>A plant with no sample time is a map. Any other takes one step of Runge and Kutta's method.</summary>
    private double[] Next(double[] x, double[] u)
    {
        double[] Moved(double[] slope, double share) => [.. x.Zip(slope, (value, rate) => value + (share * _sampleTime * rate))];
        double[] a = _slope(x, u), b = _slope(Moved(a, 0.5), u), c = _slope(Moved(b, 0.5), u), d = _slope(Moved(c, 1), u);
        return _sampleTime == 0 ? a : Moved([.. x.Select((_, i) => a[i] + (2 * (b[i] + c[i])) + d[i])], 1.0 / 6);
    }
}
