using System.Runtime.InteropServices;
using KoopmanDsl.Optimization;

namespace KoopmanDsl.Logs.Episodes;

/// <summary>Records of numbers that can be read back in either direction. Past a page, they go to a temporary file.</summary>
/// <param name="width">The numbers in a record.</param>
internal sealed class Spool(int width) : IDisposable
{
    private readonly int _pageLength = Math.Max(1, (1 << 15) / width) * width;
    private readonly List<double> _last = [];
    private FileStream? _file;
    private long _pages;

    public void Add(params ReadOnlySpan<double> record)
    {
        _last.AddRange(record);
        if (_last.Count == _pageLength)
        {
            Spill();
        }
    }

    /// <summary>Each record is valid until the next is asked for.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Read(bool backwards)
    {
        double[] last = [.. _last], stored = new double[_pages > 0 ? _pageLength : 0];
        for (long turn = 0; turn <= _pages; turn++)
        {
            long index = backwards ? _pages - turn : turn;
            double[] page = index == _pages ? last : stored;
            if (page == stored && _pages > 0)
            {
                _file!.Position = index * _pageLength * sizeof(double);
                _file.ReadExactly(MemoryMarshal.AsBytes(stored.AsSpan()));
            }

            for (int start = 0; start < page.Length; start += width)
            {
                yield return page.AsMemory(backwards ? page.Length - width - start : start, width);
            }
        }
    }

    public void Dispose() => _file?.Dispose();

    private void Spill()
    {
        try
        {
            _file ??= new(Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
            _file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(_last)));
        }
        catch (Exception cause) when (Disk.IsFault(cause))
        {
            throw new KoopmanException(
                Fault.UnreadableLog,
                $"A long log is put in order in '{Path.GetTempPath()}', which failed: {Disk.Reason(cause)}. TMPDIR names that folder.",
                cause);
        }

        _last.Clear();
        _pages++;
    }
}
