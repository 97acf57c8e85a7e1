using System.Runtime.CompilerServices;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Cuts blocks of rows into the chunks of a data set, at the starts of their episodes.</summary>
internal sealed class ChunkCutter
{
    private double[] _inputs = [], _outputs = [];

    public IEnumerable<Chunk> Cut(RowBlock block)
    {
        (int m, int p) = (block.Inputs, block.Outputs);
        if (_outputs.Length < block.Count * p)
        {
            (_inputs, _outputs) = (new double[block.Count * m], new double[block.Count * p]);
        }

        for (int first = 0, end; first < block.Count; first = end)
        {
            end = CopyEpisode(block, first);
            yield return new(_inputs.AsMemory((first * m)..(end * m)), _outputs.AsMemory((first * p)..(end * p)), block[first].Starts)
            {
                Origin = (block, first),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CopyEpisode(RowBlock block, int row)
    {
        do
        {
            block.Values(row)[..block.Inputs].CopyTo(_inputs.AsSpan(row * block.Inputs));
            block.Values(row)[block.Inputs..].CopyTo(_outputs.AsSpan(row * block.Outputs));
        }
        while (++row < block.Count && !block[row].Starts);
        return row;
    }
}
