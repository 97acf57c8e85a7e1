using KoopmanDsl.CompilerServices;
using KoopmanDsl.Design;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Cli.Build.Mapping;

/// <summary>A lifting's data, and the hash of what its declaration does not fix: the values in its logs.</summary>
internal sealed class DeclaredData(LiftingDeclaration lifting, Func<DataSet> open, IEnumerable<string> contentHashes)
{
    public DataSet Set => field ??= open();

    /// <summary>For the stored files of the lifting and of all its designs.</summary>
    public Excerpt Excerpt => field ??= Excerpt.Of(lifting.ToSpec(), Set);

    public string Hash { get; } = JsonDigest.Of(Json.Array(contentHashes.Select(hash => (Json)hash)));

    /// <summary>Reads every log to its end, and reports what is wrong with each. Null after an error.</summary>
    public static DeclaredData? Read(BuildContext context, LiftingDeclaration lifting, SourceMap map, SourceMap? system)
    {
        if (lifting.Simulation is (int episodes, int length, int seed, var noise))
        {
            return new(lifting, () => new InterpretedPlant(lifting).Equations().Simulate(episodes, length, seed, noise ?? 0), []);
        }

        List<(DataSet Data, string Hash)> parts = [];
        foreach ((int index, CsvDataDeclaration log) in lifting.Logs.Index())
        {
            var places = new LogPlaces(lifting, index, map, system);
            try
            {
                context.Stamp.WatchLogs(log.Path);
                var data = DataSet.FromLog(Options(lifting, log, context.Request.Folder));
                parts.Add((data, data.ContentHash()));
                foreach (Warning warning in data.GetWarnings())
                {
                    context.Log.Report(warning.Kind.Rule(), places.Of(warning), warning.Message);
                }
            }
            catch (KoopmanException fault)
            {
                context.Log.Report(fault, places.Of(fault));
            }
        }

        return parts.Count < lifting.Logs.Count
            ? null
            : new(lifting, () => DataSet.Concat(parts.Select(part => part.Data)), parts.Select(part => part.Hash));
    }

    private static string[] Columns(IEnumerable<SignalDeclaration> signals) => [.. signals.Select(signal => signal.Column.ToString())];

    private static LogOptions Options(LiftingDeclaration lifting, CsvDataDeclaration log, string folder) =>
        new(log.Path, Columns(lifting.Inputs), Columns(lifting.Outputs))
        {
            BaseFolder = folder,
            Rows = log.Rows,
            Episode = log.Episode?.ToString(),
            Time = log.Time?.ToString(),
            SampleTime = lifting.System.SampleTime,
            Noise = log.Noise,
        };
}
