using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Design;

public sealed partial class DataSet
{
    /// <summary>Reads delimited text or spreadsheets. Each file is an episode, and is read anew whenever the data are used.</summary>
    /// <exception cref="KoopmanException">
    /// An option is malformed, or no file matches. A fault inside a file is thrown by whatever reads the data.
    /// </exception>
    public static DataSet FromLog(LogOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        RequireShape(options.Inputs.Count, options.Outputs.Count, options.Noise);
        return Of(new Log(options, [options.Path]));
    }

    /// <summary>The episodes of one data set after another. The noise bound is the largest, or null if any is.</summary>
    /// <exception cref="KoopmanException">There is no data set, or they differ in their numbers of signals.</exception>
    public static DataSet Concat(params IEnumerable<DataSet> parts)
    {
        DataSet[] all = [.. parts];
        if (all.Length == 0 || all.Any(part => part.InputCount != all[0].InputCount || part.OutputCount != all[0].OutputCount))
        {
            throw new KoopmanException(Fault.InvalidArgument, "Give one data set or more, with the same numbers of inputs and outputs.");
        }

        double? noise = all.Any(part => part.Noise is null) ? null : all.Max(part => part.Noise);
        return new(all[0].InputCount, all[0].OutputCount, noise, () => all.SelectMany(p => p.Read()), [.. all.SelectMany(p => p._logs)]);
    }

    /// <summary>The gaps and other findings in the logs. They are read to their end now, unless they have been already.</summary>
    /// <exception cref="KoopmanException">A log cannot be read.</exception>
    public IReadOnlyList<Warning> GetWarnings(CancellationToken cancellation = default) =>
        [.. _logs.SelectMany(log => log.Findings(cancellation)).Select(finding => finding.Warning)];

    /// <summary>The findings behind <see cref="GetWarnings"/>, with their places.</summary>
    internal IEnumerable<Finding> Findings(CancellationToken cancellation) => _logs.SelectMany(log => log.Findings(cancellation));

    /// <summary>The largest stride that its logs are read with.</summary>
    internal int Every => _logs.Select(log => log.Options.Every).DefaultIfEmpty(1).Max();

    /// <summary>The words that say how to leave out some lines of a log, each given by its first and last place.</summary>
    internal string SkipAdvice(IEnumerable<(Place First, long Last)> lines) =>
        SkippedLines.Advice(
            lines, namesFiles: _logs.Sum(log => log.Files.Count) > 1, isSet: _logs.Any(log => log.Options.SkipLines is not null));

    internal static DataSet Of(Log log) => new(log.Options.Inputs.Count, log.Options.Outputs.Count, log.Options.Noise, log.Read, [log]);
}
