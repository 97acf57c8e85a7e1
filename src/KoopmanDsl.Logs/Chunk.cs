using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Logs;

/// <summary>Consecutive rows of one episode. The memory is valid until the next chunk is asked for.</summary>
internal readonly record struct Chunk(ReadOnlyMemory<double> Inputs, ReadOnlyMemory<double> Outputs, bool StartsEpisode)
{
    /// <summary>The block of a log that the rows are from, and the first one's index in it.</summary>
    public (RowBlock Block, int First)? Origin { get; init; }

    /// <summary>
    /// For each input, the value under which the plant rested before these rows, or null where that is not declared. The whole is null
    /// unless they start an episode that was declared to start from rest.
    /// </summary>
    public IReadOnlyList<double?>? Before { get; init; }

    /// <summary>The samples that were lost before these rows. Null unless they start an episode after a gap in one recording.</summary>
    public int? Missed { get; init; }

    /// <summary>The file and line of an output in one of its rows. Null if the rows are from no log.</summary>
    public Place? PlaceOf(int row, int output) => Origin?.Block.PlaceOf(Origin.Value.First + row, output);
}
