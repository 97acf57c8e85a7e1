using KoopmanDsl.Logs;

namespace KoopmanDsl.Identification;

/// <summary>Consecutive rows of a <see cref="Recording"/>, within the episode that starts at <paramref name="EpisodeStart"/>.</summary>
internal readonly record struct Stretch(int First, int End, int EpisodeStart)
{
    public int Rows => End - First;
}

/// <summary>The first rows of a data set, in memory, so that any stretches of them make a data set.</summary>
internal sealed class Recording
{
    private readonly double[] _inputs, _outputs;
    private readonly int _m, _p;

    public Recording(DataSet data, int mostRows, CancellationToken cancellation)
    {
        (_m, _p) = (data.InputCount, data.OutputCount);
        List<double> inputs = [], outputs = [];
        List<int> starts = [];
        foreach (Chunk chunk in data.Read().TakeWhile(_ => !IsTruncated))
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(chunk.Outputs.Length / _p, mostRows - Rows);
            starts.AddRange(chunk.StartsEpisode ? [Rows] : []);
            inputs.AddRange(chunk.Inputs.Span[..(rows * _m)]);
            outputs.AddRange(chunk.Outputs.Span[..(rows * _p)]);
            (Rows, IsTruncated) = (Rows + rows, rows * _p < chunk.Outputs.Length);
        }

        (_inputs, _outputs) = ([.. inputs], [.. outputs]);
        Episodes = [.. starts.Zip(starts.Skip(1).Append(Rows), (first, end) => new Stretch(first, end, first))];
    }

    public int Rows { get; }

    /// <summary>Whether the data go on past these rows.</summary>
    public bool IsTruncated { get; }

    public IReadOnlyList<Stretch> Episodes { get; }

    /// <summary>Each episode cut into equal pieces of about this many rows. A shorter one stays whole.</summary>
    public IEnumerable<Stretch> Pieces(int rows) =>
        from episode in Episodes
        let count = Math.Max(1, (episode.Rows + (rows / 2)) / Math.Max(1, rows))
        from piece in Enumerable.Range(0, count)
        select episode with { First = Cut(episode, piece, count), End = Cut(episode, piece + 1, count) };

    /// <summary>Joins the neighbouring stretches of an episode.</summary>
    public static List<Stretch> Joined(IEnumerable<Stretch> stretches)
    {
        List<Stretch> joined = [];
        foreach (Stretch next in stretches)
        {
            if (joined is [.., var last] && last.End == next.First && last.EpisodeStart == next.EpisodeStart)
            {
                joined[^1] = last with { End = next.End };
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }

    /// <summary>The stretches, joined. Each begins up to <paramref name="lead"/> rows earlier.</summary>
    public DataSet Take(IEnumerable<Stretch> stretches, int lead = 0) => DataSet.FromEpisodes(
        _m,
        _p,
        from stretch in Joined(stretches)
        let first = Math.Max(stretch.EpisodeStart, stretch.First - lead)
        select new Episode(_inputs.AsMemory((first * _m)..(stretch.End * _m)), _outputs.AsMemory((first * _p)..(stretch.End * _p))));

    private static int Cut(Stretch episode, int piece, int count) => episode.First + (int)((long)episode.Rows * piece / count);
}
