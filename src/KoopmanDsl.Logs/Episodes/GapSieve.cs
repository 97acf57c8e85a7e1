using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Logs.Tables;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Keeps the complete rows of a table. Any other ends the episode, and the first of each gap is reported.</summary>
internal sealed class GapSieve(Table table, LogFindings findings)
{
    private const string Split = "The episode is split there.";

    private readonly FillerScreen[] _screens = FillerScreen.For(table.Request);
    private bool _isBroken, _isReported;

    /// <summary>What to say of a row with a mark.</summary>
    public static string Describe(RowMark mark) => mark switch
    {
        RowMark.Short => $"a cell is missing, so the others may have slipped. {Split}",
        RowMark.Cut => "the file ends inside a number, so the row is left out. If it is whole, end the line.",
        RowMark.Header => $"the header comes again. {Split}",
        _ => $"the row's time or episode is missing. {Split}",
    };

    public IEnumerable<RowBlock> Sift(IEnumerable<RowBlock> blocks)
    {
        var kept = new RowBlock(table.Request.Inputs, table.Request.Outputs, table.File);
        foreach (RowBlock block in blocks)
        {
            Learn(block);
            for (int row = 0; (row = Keep(block, row, kept)) < block.Count; kept.Count = 0)
            {
                yield return kept;
            }
        }

        yield return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            for (int signal = 0; signal < _screens.Length && block[row].Mark == RowMark.None; signal++)
            {
                block.Values(row)[signal] = _screens[signal].Learn(block.Values(row)[signal]);
            }
        }
    }

    // Returns the first row for which there was no room.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Keep(RowBlock block, int row, RowBlock kept)
    {
        for (; row < block.Count && kept.Count < RowBlock.Capacity; row++)
        {
            Span<double> values = block.Values(row);
            int signal = 0;
            while (signal < values.Length && double.IsFinite(values[signal]) && !_screens[signal].IsFiller(values[signal]))
            {
                signal++;
            }

            if (signal == values.Length && block[row].Mark == RowMark.None)
            {
                kept.Add(block, row);
                kept[kept.Count - 1].Starts |= _isBroken;
                _isBroken = _isReported = false;
            }
            else
            {
                (_isBroken, _isReported) = (true, _isReported || Report(block, row, signal));
            }
        }

        return row;
    }

    private bool Report(RowBlock block, int row, int signal)
    {
        if (block[row].Mark != RowMark.None)
        {
            findings.Add(WarningKind.Gap, block.PlaceOf(row), Describe(block[row].Mark));
            return true;
        }

        double value = block.Values(row)[signal];
        if (value != Reading.LeftOut)
        {
            string cause = double.IsNaN(value) ? $"the value is missing or not finite. {Split}"
                : value == Reading.Bad ? $"the value is marked as bad, overloaded or not finite. {Split}"
                : _screens[signal].Describe(value);
            Warning gap = new(WarningKind.Gap, $"{table.Layout.Place(table.File, block[row].Line, signal)}: {cause}");
            OddValue? filler = double.IsFinite(value) ? new(table.Request.Names[signal], value, IsFiller: true) : null;
            findings.Add(new(gap, block.PlaceOf(row), block[row].Line) { Odd = filler });
        }

        return value != Reading.LeftOut;
    }
}
