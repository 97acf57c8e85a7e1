using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using Lanes = System.Numerics.Vector<double>;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Runs a local linear loop through a step, without noise, for as many laws side by side as a vector register holds.</summary>
internal sealed class StepRun
{
    private readonly ProcessWindow _window;
    private readonly int[] _tracked;
    private readonly StepTest _test;
    private readonly double[][] _plainSlopes;
    private readonly Lanes[][] _slopes, _gains, _feedforward, _conditioning;
    private readonly Lanes[] _x, _ahead, _fed, _moves, _changes;

    // The registers of each input and then each output, and the part of the window that is due to the load, which the law cannot see.
    private readonly (int[] Registers, int DeadTime, double? Filter)[] _signals;
    private readonly double[]? _unseen;
    private bool _isFirst = true;

    public StepRun(Increments increments, Matrix slopes, IReadOnlyList<LocalLaw> laws, StepTest test)
    {
        (_window, _tracked, _test, _plainSlopes) = (increments.Window, [.. increments.Tracked], test, slopes.ToRowArrays());
        _slopes = Array.ConvertAll(_plainSlopes, row => Array.ConvertAll(row, slope => new Lanes(slope)));
        (_gains, _feedforward) = (SideBySide(laws, law => law.Gains), SideBySide(laws, law => law.Feedforward));
        _conditioning = SideBySide(laws, law => law.Conditioning);
        (_x, _changes, _ahead) = (new Lanes[increments.States], new Lanes[_window.Outputs], [.. test.SetPoints.Select(r => new Lanes(r))]);
        (Inputs, _fed, _moves) = (new Lanes[_window.Inputs], new Lanes[_window.Inputs], new Lanes[_window.Inputs]);
        _signals = [.. increments.Looped.Select(looped => (looped.Registers, looped.Signal.DeadTime, looped.Signal.Filter))];
        _unseen = test.Offset is not null || test.Loads.Any(load => load != 0) ? new double[_window.Registers] : null;
    }

    public static int Width => Lanes.Count;

    /// <summary>Each input's change since the start.</summary>
    public Lanes[] Inputs { get; }

    /// <summary>A tracked output's distance above its new set point.</summary>
    public Lanes Error(int tracked) => _x[_x.Length - _ahead.Length + tracked] - _ahead[tracked];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        Command();
        for (int i = 0; i < _moves.Length; i++)
        {
            Push(i, _moves[i]);
            if (_unseen is not null)
            {
                _window.Push(_unseen, i, _isFirst ? _test.Loads[i] : 0);
            }
        }

        for (int i = 0; i < _changes.Length; i++)
        {
            _changes[i] = Dot(_slopes[i], _x) + new Lanes(_unseen is null ? 0 : VectorOps.Dot(_plainSlopes[i], _unseen));
        }

        if (_test.Offset is var (output, size))
        {
            _changes[output] += new Lanes(_isFirst ? size : 0);
            _window.Push(_unseen!, _window.Drivers + output, _isFirst ? -size : 0);
        }

        for (int i = 0; i < _changes.Length; i++)
        {
            Push(_moves.Length + i, _changes[i]);
        }

        for (int i = 0; i < _tracked.Length; i++)
        {
            _x[_x.Length - _tracked.Length + i] += _changes[_tracked[i]];
        }

        _isFirst = false;
    }

    /// <summary>The last law fills the lanes that are left over.</summary>
    private static Lanes[][] SideBySide(IReadOnlyList<LocalLaw> laws, Func<LocalLaw, Matrix> part)
    {
        double[][] entries = [.. laws.Select(law => part(law).AsColumnMajorArray())];
        (int rows, int columns) = (part(laws[0]).RowCount, part(laws[0]).ColumnCount);
        Lanes[][] matrix = [.. Enumerable.Range(0, rows).Select(_ => new Lanes[columns])];
        Span<double> lanes = stackalloc double[Width];
        for (int at = 0; at < rows * columns; at++)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                lanes[lane] = entries[Math.Min(lane, entries.Length - 1)][at];
            }

            matrix[at % rows][at / rows] = new(lanes);
        }

        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(Lanes[] row, Lanes[] vector)
    {
        // Two sums do not wait for each other.
        (Lanes even, Lanes odd, int i) = (Lanes.Zero, Lanes.Zero, 0);
        for (; i + 1 < row.Length; i += 2)
        {
            even = Vector.MultiplyAddEstimate(row[i], vector[i], even);
            odd = Vector.MultiplyAddEstimate(row[i + 1], vector[i + 1], odd);
        }

        return (i < row.Length ? Vector.MultiplyAddEstimate(row[i], vector[i], even) : even) + odd;
    }

    /// <summary>Moves the inputs, and ρ as far as they could follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Command()
    {
        Vector<long> isFree = Vector<long>.AllBitsSet;
        for (int i = 0; i < Inputs.Length; i++)
        {
            Lanes feedback = Dot(_gains[i], _x), demand = Inputs[i] + feedback + Dot(_feedforward[i], _ahead);
            Lanes applied = _test.Limits is { } limits ? Vector.ClampNative(demand, new(limits[i].Low), new(limits[i].High)) : demand;
            (_moves[i], _fed[i], Inputs[i]) = (applied - Inputs[i], applied - Inputs[i] - feedback, applied);
            isFree &= Vector.Equals(applied, demand);
        }

        for (int i = 0; i < _ahead.Length; i++)
        {
            Lanes followed = Vector.ConditionalSelect(isFree, _ahead[i], Dot(_conditioning[i], _fed));
            _x[_x.Length - _ahead.Length + i] -= followed;
            _ahead[i] -= followed;
        }
    }

    /// <inheritdoc cref="ProcessWindow.Push"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Push(int looped, Lanes sample)
    {
        (int[] registers, int deadTime, double? filter) = _signals[looped];
        (Lanes[] x, int delay, Lanes pole, Lanes entering) = (_x, _window.Delay, new Lanes(_window.Pole), sample);
        if (filter is not null)
        {
            (int lagged, int now) = (registers[^2], registers[^1]);
            (x[lagged], x[now]) = (x[now] + (filter.Value * (x[lagged] - x[now])), entering);
        }
        else if (deadTime > 0)
        {
            Span<Lanes> line = x.AsSpan(registers[delay], deadTime);
            for (int i = line.Length - 1; i >= 0; i--)
            {
                (line[i], entering) = (entering, line[i]);
            }
        }

        (Lanes before, Lanes after) = (entering, entering);
        foreach (int register in registers.AsSpan(0, delay))
        {
            Lanes entry = x[register];
            x[register] = after = Vector.MultiplyAddEstimate(pole, entry - after, before);
            before = entry;
        }
    }
}
