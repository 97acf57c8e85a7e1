using KoopmanDsl.Cli.Storage;
using KoopmanDsl.Logs.Files;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Build.Stamps;

/// <summary>A record of all that a successful build step read. While none of it changes, the step only repeats its warnings.</summary>
/// <remarks>Each fingerprint is taken before its file is used, so an edit during a build is seen by the next.</remarks>
internal sealed class BuildStamp(BuildRequest request)
{
    private static readonly EnumerationOptions AnyCase = new() { MatchCasing = MatchCasing.CaseInsensitive };

    private readonly string _tool = ToolDigest();
    private readonly string _settings = SettingsDigest(request);
    private readonly Entries _previous = Load(request);
    private readonly Dictionary<string, string> _files = [];
    private readonly Dictionary<string, string> _logs = [];

    /// <summary>The warnings to repeat, or null where the step has to run.</summary>
    public static List<string>? Replay(BuildRequest request)
    {
        Entries stamp = Load(request);
        bool Unchanged(string name, Func<string, string> digest) =>
            stamp.All(name).All(entry => entry.Split(' ', 2) is [var was, var key] && was == digest(key));
        return stamp["tool"] == ToolDigest()
            && stamp["settings"] == SettingsDigest(request)
            && stamp["stored"] == Digests.OfTexts(StoredFiles(request))
            && stamp["sources"] == SourcesDigest(SourceScreen.Read(stamp), SourceFile.ReadAll(request))
            && Unchanged("file", Digests.OfFile)
            && Unchanged("logs", pattern => LogsDigest(request, pattern))
            ? stamp.All("warning")
            : null;
    }

    public static IEnumerable<string> StoredFiles(BuildRequest request) =>
        Directory.GetFiles(request.Folder, "*" + StoredFileName.Suffix, AnyCase).Order(StringComparer.Ordinal);

    /// <summary>Adds a file as it is now, and returns its digest.</summary>
    public string Watch(string path) => _files[path] = Digests.OfFile(path);

    /// <summary>Adds the files that a log's path matches now.</summary>
    public void WatchLogs(string pattern)
    {
        if (!_logs.ContainsKey(pattern))
        {
            _logs[pattern] = LogsDigest(request, pattern);
            ListLogs();
        }
    }

    /// <summary>Whether this very tool has checked a stored file with these very bytes.</summary>
    public bool WasChecked(string digest) =>
        _previous["tool"] == _tool && _previous.All("file").Any(entry => entry.StartsWith(digest + " ", StringComparison.Ordinal));

    public void Write(SourceScreen screen, IEnumerable<SourceFile> sources, IEnumerable<string> warnings)
    {
        string[] lines =
        [
            Entries.Line("tool", _tool),
            Entries.Line("settings", _settings),
            Entries.Line("stored", Digests.OfTexts(StoredFiles(request))),
            Entries.Line("sources", SourcesDigest(screen, sources)),
            .. screen.Lines(),
            .. _files.Select(file => Entries.Line("file", $"{file.Value} {file.Key}")),
            .. _logs.Select(log => Entries.Line("logs", $"{log.Value} {log.Key}")),
            .. warnings.Select(warning => Entries.Line("warning", warning)),
        ];
        AtomicFile.Write(request.StampPath, string.Join('\n', lines));
        ListLogs();
    }

    /// <summary>For Visual Studio and <c>dotnet watch</c>, which must also learn of a log that failed the build.</summary>
    private void ListLogs() =>
        AtomicFile.Write(Path.ChangeExtension(request.StampPath, ".logs"), string.Concat(_logs.Keys.Select(log => log + "\n")));

    private static Entries Load(BuildRequest request) => new(File.Exists(request.StampPath) ? File.ReadAllLines(request.StampPath) : []);

    private static string ToolDigest() => Digests.OfTexts(
        Directory.GetFiles(AppContext.BaseDirectory, "KoopmanDsl*.dll").Order(StringComparer.Ordinal).Select(Digests.OfAssembly));

    private static string SettingsDigest(BuildRequest request) => Digests.OfTexts(
    [
        .. request.Settings.Lines.Where(line => !line.StartsWith("source=", StringComparison.Ordinal)),
        .. request.References.Select(reference => Digests.OfAssembly(reference[1])),
    ]);

    private static string SourcesDigest(SourceScreen screen, IEnumerable<SourceFile> sources) =>
        Digests.OfTexts(sources.Where(screen.CanMatter).Select(source => $"{source.Path}\0{source.Text}"));

    private static string LogsDigest(BuildRequest request, string pattern)
    {
        try
        {
            return Digests.OfTexts(LogFiles.Match(pattern, request.Folder).Select(path => $"{path}\0{Digests.OfFile(path)}"));
        }
        catch (KoopmanException)
        {
            return "absent";
        }
    }
}
