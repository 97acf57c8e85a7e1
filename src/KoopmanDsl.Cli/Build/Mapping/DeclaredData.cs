using KoopmanDsl.Design.Storage;
using KoopmanDsl.Generators.Diagnostics;
using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Simulation.Equations;

namespace KoopmanDsl.Cli.Build.Mapping;

/// <summary>A lifting's data, and the hash of what its declaration does not fix: the values in its logs.</summary>
internal sealed class DeclaredData(LiftingDeclaration lifting, Func<DataSet> open, IEnumerable<string> contentHashes)
{
    private readonly Dictionary<(bool IsForProcess, bool UsesPresentReading), Excerpt> _excerpts = [];

    public DataSet Set => field ??= open();

    /// <summary>The lifting's process model, if it has one.</summary>
    public ProcessModel? Model { get; set; }

    public string Hash { get; } = JsonDigest.Of(Json.Array(contentHashes.Select(hash => (Json)hash)));

    /// <summary>For the stored files of the lifting and of all its designs.</summary>
    public Excerpt Excerpt(bool isForProcess) => Excerpt(lifting, isForProcess);

    /// <summary>In the windows of a design.</summary>
    public Excerpt Excerpt(DesignDeclaration design) => Excerpt(design.Lifting, design.Kind.UsesProcessModel);

    /// <summary>Reads every log to its end, and reports what is wrong with each. Null after an error.</summary>
    public static DeclaredData? Read(BuildContext context, LiftingDeclaration lifting, SourceMap map, SourceMap? system)
    {
        if (lifting.Simulation is (int episodes, int length, int seed, var noise))
        {
            return new(lifting, () => new InterpretedPlant(lifting).Equations().Simulate(episodes, length, seed, noise ?? 0), []);
        }

        List<(DataSet Data, string Hash)> parts = [];
        Array.ForEach([.. lifting.Logs], log => context.Stamp.WatchLogs(log.Path));
        int[][] groups = [.. Groups(lifting, context.Request.Folder)];
        foreach (int[] group in groups)
        {
            var places = new LogPlaces(lifting, group[0], map, system);
            try
            {
                var data = DataSet.Of(Open(lifting, group, context.Request.Folder));
                parts.Add((data, data.ContentHash()));
                Array.ForEach([.. data.GetWarnings()], warning => Report(context.Log, warning, places.Of(warning)));
            }
            catch (KoopmanException fault)
            {
                context.Log.Report(fault, places.Of(fault));
            }
        }

        return parts.Count < groups.Length
            ? null
            : new(lifting, () => DataSet.Concat(parts.Select(part => part.Data)), parts.Select(part => part.Hash));
    }

    /// <summary>The logs that a command has opened, as a build of this lifting in the current folder will read them.</summary>
    public static DeclaredData Of(LiftingDeclaration lifting, Log opened, CancellationToken cancellation)
    {
        // A build reads each pattern alone, and resamples at the declared time, which the command may only have found since.
        bool isAsDeclared = lifting.Logs.Count == 1 && (opened.Options.SampleTime == lifting.System.SampleTime || !opened.Resamples);
        string folder = Directory.GetCurrentDirectory();
        DataSet[] parts = [.. (isAsDeclared ? [opened] : Groups(lifting, folder).Select(g => Open(lifting, g, folder))).Select(DataSet.Of)];
        return new(lifting, () => DataSet.Concat(parts), parts.Select(part => part.ContentHash(cancellation)));
    }

    public DesignResult Design(DesignDeclaration design, DesignOptions? options, Action<string>? stage, CancellationToken cancellation) =>
        DesignSession.Run(options, null, session =>
        {
            (session.Model, session.Progress) = (Model, stage);
            return LogCauses.Explain(Set, () => design.Designer().Design(design, Set, session), cancellation);
        }, cancellation);

    public StoredContent Content(DesignDeclaration design, DesignResult result) =>
        StoredContent.Of(result, Excerpt(design), FaultRules.IdOf);

    private Excerpt Excerpt(LiftingDeclaration windows, bool isForProcess) =>
        _excerpts.TryGetValue((isForProcess, windows.UsesPresentReading), out Excerpt? excerpt)
            ? excerpt
            : _excerpts[(isForProcess, windows.UsesPresentReading)] = Identification.Fitted.Excerpt.Of(windows.ToSpec(), Set, isForProcess);

    // An account of a join is no fault, so it must not fail a build whose warnings are errors.
    private static void Report(BuildLog log, Warning warning, SourceSpan place)
    {
        if (warning.Kind == WarningKind.Resampled)
        {
            log.Progress($"Koopman: {warning.Message} ({warning.Kind.Rule().Id})");
        }
        else
        {
            log.Report(warning.Kind.Rule(), place, warning.Message);
        }
    }

    // Each attribute is read alone, unless several with the same arguments have only some of the signals each.
    private static IEnumerable<int[]> Groups(LiftingDeclaration lifting, string folder)
    {
        bool Joins(int[] group)
        {
            try
            {
                return group.Length > 1 && Open(lifting, group, folder).JoinsFiles;
            }
            catch (KoopmanException)
            {
                // Read alone, the attribute that is at fault gets the error.
                return false;
            }
        }

        return lifting.Logs.Index().GroupBy(log => log.Item with { Path = "", Time = null }, log => log.Index)
            .SelectMany(alike => Joins([.. alike]) ? [[.. alike]] : alike.Select(index => new[] { index }))
            .OrderBy(group => group[0]);
    }

    private static Log Open(LiftingDeclaration lifting, int[] group, string folder) =>
        new(DeclaredLogs.Options(lifting, lifting.Logs[group[0]], folder), group.Select(index => lifting.Logs[index].Path));
}
