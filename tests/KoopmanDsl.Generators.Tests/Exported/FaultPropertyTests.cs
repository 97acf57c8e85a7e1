using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;

namespace KoopmanDsl.Generators.Tests.Exported;

/// <summary>Whatever a controller is fed, its commands are finite and within their limits, and every language says the same.</summary>
public class FaultPropertyTests
{
    private const int ScansInAll = 3000;

    public static TheoryData<string> Designs => Format2Tests.Designs;

    public static TheoryData<string> Declared => [.. DeclaredDesigns.Sources.Keys];

    [SkippableTheory]
    [MemberData(nameof(Designs))]
    public void A_real_design_agrees_in_every_language_through_any_mix_of_faults(string type)
    {
        Scan[] healthy = [.. Format2Tests.Run(type).Select(sample => new Scan(sample.SetPoints, sample.Readings))];

        ScanResult[] results = AssertAgree(Format2Tests.Project.Type(type), Format2Tests.Sheet(type), _ => healthy);

        Assert.Contains(results, result => result.Status == ControllerStatus.None);
        Assert.Equal(type != "Baseline", results.Any(result => result.IsCertified));
        Assert.DoesNotContain(results, result => result.IsCertified && result.Status.HasFlag(ControllerStatus.LostReading));
    }

    [SkippableTheory]
    [MemberData(nameof(Declared))]
    public void So_does_one_with_safe_values_valid_ranges_and_a_period(string name)
    {
        (Workbench project, Export export) = DeclaredDesigns.Build(name);

        ScanResult[] results = AssertAgree(project.Type("Loop"), export.Sheet, random => Wander(export.Program.Interface, random));

        Assert.Contains(results, result => result.Status.HasFlag(ControllerStatus.Safe));
    }

    /// <summary>Signals that drift through their ranges, whatever the commands are.</summary>
    private static IEnumerable<Scan> Wander(LoopInterface signals, Random random)
    {
        double phase = 7 * random.NextDouble();
        double Share(int k, int signal) => (0.55 * Math.Sin(phase + signal + (k / 30.0))) + random.Draw(1, 0.002)[0];
        double[] At(int k, IEnumerable<SignalDeclaration> of) => [.. of.Select((s, i) => s.Nominal + ((s.Max - s.Min) * Share(k, i)))];
        return Enumerable.Range(0, 120).Select(k => new Scan(At(k / 40 * 40, signals.SetPoints), At(k, signals.Readings)));
    }

    private static ScanResult[] AssertAgree(CompiledType generated, ReviewSheet sheet, Func<Random, IEnumerable<Scan>> healthy)
    {
        (Export exact, Export single, Random random) = (new(sheet, "loop"), new(sheet.InSingle(), "loop"), new(1));
        Mishaps mishaps = new(exact.Program.Interface, random);
        Scan[] scans = [.. Enumerable.Repeat(healthy, ScansInAll).SelectMany(run => mishaps.Spoil(run(random))).Take(ScansInAll)];

        // C# has fused multiply-adds. The others do the very same operations, but for their libraries' functions.
        AssertAgree(single, scans, 1e-6, Scans.InC(single), Scans.InStructuredText(single));
        return AssertAgree(
            exact, scans, 1e-8, Scans.InC(exact), Scans.InStructuredText(exact), Scans.InCSharp(generated, exact.Program.Interface));
    }

    private static ScanResult[] AssertAgree(Export export, Scan[] scans, double tolerance, params Func<Scan, ScanResult>[] languages)
    {
        ScanResult[] expected = [.. scans.Select(Scans.Interpreted(export))];
        foreach ((int k, Scan scan) in scans.Index())
        {
            foreach ((int language, Func<Scan, ScanResult> run) in languages.Index())
            {
                if (Record.Exception(() => AssertSame(export, expected[k], run(scan), tolerance)) is { } fault)
                {
                    Assert.Fail($"Language {language}, single: {export.IsSingle}. {Story(scans, k)}{fault.Message}");
                }
            }
        }

        Assert.Contains(expected, result => result.Status.HasFlag(ControllerStatus.LostReading));
        return expected;
    }

    private static void AssertSame(Export export, ScanResult expected, ScanResult actual, double tolerance)
    {
        Assert.All(export.Program.Interface.Inputs.Zip(actual.Commands), u => Assert.InRange(u.Second, u.First.Min, u.First.Max));
        Plain.AssertClose(expected.Commands, actual.Commands, tolerance);
        Assert.Equal((expected.IsCertified, expected.Status), (actual.IsCertified, actual.Status));
    }

    private static string Story(Scan[] scans, int last)
    {
        static string List(double[] values) => values is null ? "none" : string.Join(' ', values);
        return $"Scan {last}, which is the last of:\n" + string.Concat(scans[Math.Max(0, last - 3)..(last + 1)].Select(scan =>
            $"set points {List(scan.SetPoints)}, readings {List(scan.Readings)}, invalid {scan.Invalid}, reset {scan.Resets}, "
            + $"applied {List(scan.Applied)}, manual {List(scan.Manual)}\n"));
    }
}
