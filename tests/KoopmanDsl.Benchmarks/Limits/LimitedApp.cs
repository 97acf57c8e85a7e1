using System.Reflection;
using static System.FormattableString;

namespace KoopmanDsl.Benchmarks;

/// <summary>An app that declares jobs with attributes, and so has their stored files and their generated C#.</summary>
internal sealed class LimitedApp
{
    private readonly string _folder;
    private readonly Assembly _assembly;

    /// <param name="folder">Designs that an earlier run left there are used again.</param>
    /// <param name="jobs">Each gets the types <c>NameServo</c> and <c>NameReplay</c>.</param>
    public LimitedApp(string folder, IEnumerable<LimitedJob> jobs)
    {
        Directory.CreateDirectory(_folder = folder);
        File.WriteAllText(Path.Combine(folder, "App.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <Import Project="{System.Security.SecurityElement.Escape(Path.Combine(Repository.Root, "KoopmanDsl.targets"))}" />
            </Project>
            """);
        foreach (LimitedJob job in jobs)
        {
            File.WriteAllText(Path.Combine(folder, $"{job.Name}.csv"), job.Csv(seed: 1));
            File.WriteAllText(Path.Combine(folder, $"{job.Name}.cs"), Source(job));
        }

        Clock.Run("dotnet", ["build", "-c", "Release", "-p:BuildProjectReferences=false"], folder);
        _assembly = Assembly.LoadFrom(Path.Combine(folder, "bin", "Release", "net10.0", "App.dll"));
    }

    /// <summary>Resets a controller and steps it through rows of set points and readings. It gives each step's commands and time.</summary>
    public delegate void Replay(double[] rows, double[] commands, double[] seconds);

    public string Stored(LimitedJob job) => File.ReadAllText(Path.Combine(_folder, $"{Title(job)}Servo.koopman.json"));

    public Replay Generated(LimitedJob job) => _assembly.GetType($"{Title(job)}Replay").GetMethod("Run").CreateDelegate<Replay>();

    private static string Title(LimitedJob job) => char.ToUpperInvariant(job.Name[0]) + job.Name[1..];

    private static string Source(LimitedJob job)
    {
        static string Named(params (string Name, double? Value)[] arguments) =>
            string.Concat(arguments.Where(argument => argument.Value is not null).Select(a => Invariant($", {a.Name} = {a.Value}")));
        static IEnumerable<string> Declare(string kind, Signal[] signals) => signals.Select(s =>
            Invariant($"[{kind}(\"{s.Name}\", {s.Min}, {s.Max}")
            + Named(("Rate", s.Rate), ("Prefer", s.Prefer), ("KeepAbove", s.KeepAbove), ("KeepBelow", s.KeepBelow)) + ")]");
        string[] signals =
            [.. Declare("Input", job.Inputs), .. Declare("Disturbance", job.Disturbances), .. Declare("Output", job.Outputs)];
        string controlled = string.Join(", ", job.Spec.Controlled.Select(name => $"\"{name}\""));
        string options = Named(("Preview", job.Preview), ("SettlingTime", job.SettlingTime));
        (string name, int points) = (Title(job), job.Points[0].Length * (1 + job.Preview));
        (int readings, int inputs) = (job.Outputs.Length + job.Disturbances.Length, job.Inputs.Length);
        return Invariant($$"""
            using System;
            using System.Diagnostics;
            using KoopmanDsl;

            [KoopmanSystem(SampleTime = {{job.SampleTime}})]
            {{string.Join('\n', signals)}}
            public static partial class {{name}}Plant;

            [Lifting(typeof({{name}}Plant), Automatic = true), CsvData("{{job.Name}}.csv")]
            public static partial class {{name}}Model;

            [TrackingDesign(typeof({{name}}Model), Controlled = [{{controlled}}]{{options}})]
            public sealed partial class {{name}}Servo;

            public static class {{name}}Replay
            {
                private static readonly {{name}}Servo Servo = new();

                public static void Run(double[] rows, double[] commands, double[] seconds)
                {
                    Servo.Reset();
                    for (int k = 0; k < seconds.Length; k++)
                    {
                        ReadOnlySpan<double> row = rows.AsSpan(k * {{points + readings}});
                        long start = Stopwatch.GetTimestamp();
                        Servo.Step(row[..{{points}}], row.Slice({{points}}, {{readings}}), commands.AsSpan(k * {{inputs}}, {{inputs}}));
                        long end = Stopwatch.GetTimestamp(), idle = Stopwatch.GetTimestamp() - end;
                        seconds[k] = (double)(end - start - idle) / Stopwatch.Frequency;
                    }
                }
            }
            """);
    }
}
