using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Takes out of a series what a hypothesis puts down to the load, and to each episode's level and start.</summary>
internal sealed class Whitener
{
    /// <summary>A transient of which the others leave less than this share adds nothing but rounding.</summary>
    private const double Dependent = 1e-6;

    private readonly BlockedLog _log;
    private readonly Hypothesis _hypothesis;
    private readonly double _lag;
    private readonly LoadFilter? _filter;
    private readonly (int First, int End) _heldOut;

    // The whitened level and transients, orthonormal within each episode.
    private readonly double[][] _basis;

    /// <param name="log">The log.</param>
    /// <param name="hypothesis">Its paths give the transients.</param>
    /// <param name="heldOut">The blocks whose innovations do not count.</param>
    /// <param name="near">One on the same log, whose filter is kept if the noise is the same.</param>
    public Whitener(BlockedLog log, Hypothesis hypothesis, (int First, int End) heldOut = default, Whitener? near = null)
    {
        (_log, _hypothesis, _heldOut, _lag) = (log, hypothesis, heldOut, hypothesis.LoadLag(log.Window.Inputs));
        if (near?.HasNoiseOf(hypothesis) == true)
        {
            (_filter, LogDeterminant) = (near._filter, near.LogDeterminant);
        }
        else if (hypothesis.Corner > 0)
        {
            _filter = new(_lag, hypothesis.Corner, hypothesis.Colour, log.Longest);
            LogDeterminant = log.Episodes.Sum(episode => _filter.LogDeterminant(episode.Count));
        }

        _basis = [];
        foreach (double[] transient in Transients(hypothesis, _lag))
        {
            _filter?.Whiten(transient);
            _basis = [.. _basis, Orthonormal(transient)];
        }
    }

    public double LogDeterminant { get; }

    /// <summary>The numbers that each episode's start takes, beside its level.</summary>
    public int Unknowns => _basis.Length - 1;

    /// <summary>That of another hypothesis, which is this one where they differ in nothing that it takes out.</summary>
    public Whitener For(Hypothesis other)
    {
        bool HasSamePath(int input) => other.Paths[input].Path == _hypothesis.Paths[input].Path;
        bool hasSameStart = other.Start == _hypothesis.Start && other.Start switch
        {
            StartKind.Rest or StartKind.Drifting => true,
            StartKind.Settling => other.LoadLag(_log.Window.Inputs) == _lag,
            _ => Enumerable.Range(0, _log.Window.Inputs).All(HasSamePath),
        };
        return hasSameStart && HasNoiseOf(other) ? this : new(_log, other, _heldOut, this);
    }

    public double[] Apply(double[] series) => ApplyInPlace(series.AsSpan().ToArray());

    public double[] ApplyInPlace(double[] white)
    {
        foreach ((_, int first, int count) in _log.Episodes)
        {
            _filter?.Whiten(white.AsSpan(first, count));
        }

        white.AsSpan(_heldOut.First.._heldOut.End).Clear();
        foreach ((_, int first, int count) in _log.Episodes)
        {
            Project(white.AsSpan(first, count), first);
        }

        return white;
    }

    private bool HasNoiseOf(Hypothesis other) => (other.Corner, other.Colour) == (_hypothesis.Corner, _hypothesis.Colour)
        && (other.Corner == 0 || other.LoadLag(_log.Window.Inputs) == _lag);

    private void Project(Span<double> episode, int first)
    {
        foreach (double[] column in _basis)
        {
            ReadOnlySpan<double> part = column.AsSpan(first, episode.Length);
            VectorOps.AddScaled(-VectorOps.Dot(part, episode), part, episode);
        }
    }

    private double[] Orthonormal(double[] transient)
    {
        double[] column = _log.Episodes.Length == 1 ? transient : new double[_log.Blocks];
        foreach ((_, int first, int count) in column == transient ? [] : _log.Episodes)
        {
            Array.Copy(transient, 0, column, first, count);
        }

        column.AsSpan(_heldOut.First.._heldOut.End).Clear();
        foreach ((_, int first, int count) in _log.Episodes)
        {
            Span<double> episode = column.AsSpan(first, count);
            double size = VectorOps.Norm(episode);
            Project(episode, first);
            VectorOps.Scale(VectorOps.Norm(episode) is var left && left > Dependent * size ? 1 / left : 0, episode);
        }

        return column;
    }

    /// <summary>A constant, and then what the plant may do on its own, over the longest episode.</summary>
    private IEnumerable<double[]> Transients(Hypothesis hypothesis, double lag)
    {
        double[] level = new double[_log.Longest];
        Array.Fill(level, 1);
        yield return level;
        if (hypothesis.Start == StartKind.Drifting)
        {
            yield return Generate.LinearRange(0, _log.Longest - 1);
        }

        if (hypothesis.Start == StartKind.Settling)
        {
            yield return Free(new(new(1, 0, lag * _log.Block, 0, 0, 0)), 0, [1, 0, 0]);
        }

        for (int input = 0; input < _log.Window.Inputs && hypothesis.Start is StartKind.UnknownInput or StartKind.AnyState; input++)
        {
            ResponsePath path = hypothesis.Paths[input].Path.Stretched(_log.Block);
            var sampled = new SampledPath(path);
            double[][] states = [.. path.Lag > 0 ? [[1, 0, 0]] : (double[][])[], .. path.Sum > 0 ? [[0, 1, 0], [0, 0, 1]] : (double[][])[]];
            if (states.Length > 0 && !_log.Log.KnowsBefore(input))
            {
                yield return Free(sampled, 1, sampled.Rest);
            }

            foreach (double[] state in hypothesis.Start == StartKind.AnyState ? states : [])
            {
                yield return Free(sampled, 0, state);
            }
        }
    }

    private double[] Free(SampledPath path, double before, double[] state)
    {
        double[] means = new double[_log.Longest];
        path.Run([], before, state, 0, _log.Block, means);
        return means;
    }
}
