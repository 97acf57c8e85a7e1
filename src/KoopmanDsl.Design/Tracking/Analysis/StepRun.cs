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
    private readonly double[][] _slopes;
    private readonly Lanes[][] _gains, _feedforward, _conditioning;
    private readonly Lanes[] _x, _ahead, _fed, _moves, _changes;

    // The registers of each input and then each output, and the part of the window that is due to the load, which the law cannot see.
    private readonly (int[] Registers, WindowSignal Signal)[] _signals;
    private readonly double[]? _unseen;
    private bool _isFirst = true;

    public StepRun(Increments increments, Matrix slopes, IReadOnlyList<LocalLaw> laws, StepTest test)
    {
        (_window, _tracked, _test, _slopes) = (increments.Window, [.. increments.Tracked], test, slopes.ToRowArrays());
        (_gains, _feedforward) = (SideBySide(laws, law => law.Gains), SideBySide(laws, law => law.Feedforward));
        _conditioning = SideBySide(laws, law => law.Conditioning);
        (_x, _changes, _ahead) = (new Lanes[increments.States], new Lanes[_window.Outputs], [.. test.SetPoints.Select(r => new Lanes(r))]);
        (Inputs, _fed, _moves) = (new Lanes[_window.Inputs], new Lanes[_window.Inputs], new Lanes[_window.Inputs]);
        (_signals, _unseen) = (increments.Looped, test.Loads.Any(load => load != 0) ? new double[_window.Registers] : null);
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
            double[] slopes = _slopes[i];
            Lanes change = new(_unseen is null ? 0 : VectorOps.Dot(slopes, _unseen));
            for (int entry = 0; entry < slopes.Length; entry++)
            {
                change += slopes[entry] * _x[entry];
            }

            _changes[i] = change;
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
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < row.Length; i++)
        {
            sum += row[i] * vector[i];
        }

        return sum;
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Push(int looped, Lanes sample)
    {
        ((int[] registers, WindowSignal signal), int delay, double pole) = (_signals[looped], _window.Delay, _window.Pole);
        if (signal.Filter is { } filter)
        {
            (int lagged, int now) = (registers[^2], registers[^1]);
            (_x[lagged], _x[now]) = (_x[now] + (filter * (_x[lagged] - _x[now])), sample);
        }
        else if (signal.DeadTime > 0)
        {
            Lanes leaving = _x[registers[delay]];
            Array.Copy(_x, registers[delay] + 1, _x, registers[delay], signal.DeadTime - 1);
            (_x[registers[^1]], sample) = (sample, leaving);
        }

        (Lanes before, Lanes after) = (sample, sample);
        for (int age = 0; age < delay; age++)
        {
            ref Lanes entry = ref _x[registers[age]];
            (before, after) = (entry, before + (pole * (entry - after)));
            entry = after;
        }
    }
}
