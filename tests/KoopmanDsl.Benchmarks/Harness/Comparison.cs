namespace KoopmanDsl.Benchmarks;

/// <summary>One row of the table: our time beside a peer's from the same run.</summary>
internal sealed record Comparison(string Work, string Peer, double Ours, double Theirs, string Note = "")
{
    public const string Header = "| Work | Peer | Ours | Theirs | Ours / theirs |\n|---|---|---|---|---|";

    public static string Time(double seconds) => seconds switch
    {
        < 1e-6 => $"{seconds * 1e9:G3} ns",
        < 1e-3 => $"{seconds * 1e6:G3} µs",
        < 1 => $"{seconds * 1e3:G3} ms",
        _ => $"{seconds:G3} s",
    };

    public override string ToString()
    {
        string against = double.IsNaN(Theirs) ? "| |" : $"{Time(Theirs)} | {Ours / Theirs:G3} |";
        return $"| {Work} | {Peer} | {Time(Ours)}{Note} | {against}";
    }
}
