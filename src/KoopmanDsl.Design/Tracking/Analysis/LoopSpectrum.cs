using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.AnalysisThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The loop at one frequency, in the window's units.</summary>
/// <param name="FromResidual">From w, which is added to each Δy⁺, to v = [Δu; Δy].</param>
/// <param name="FromSensor">From noise on each reading to u and the readings. The rows of the readings are the output sensitivity.</param>
/// <param name="FromLoad">From a load on each input to u as the plant gets it, and y. The rows of u are the input sensitivity.</param>
/// <param name="FromMove">From a move that is added to the law's, to v.</param>
internal readonly record struct LoopPoint(
    ComplexMatrix FromResidual, ComplexMatrix FromSensor, ComplexMatrix FromLoad, ComplexMatrix FromMove);

/// <summary>
/// Frequency responses of a window's loops. Each register is a scalar filter of one signal, so no large matrix is needed.
/// </summary>
internal sealed class LoopSpectrum
{
    private readonly Increments _increments;

    // For each register: its signal's place in v, or −1 for a disturbance. For each frequency: its response once its signal is pushed.
    private readonly int[] _places;
    private readonly Complex[][] _responses;

    // For each frequency: the response of a sample's delay, and that of a running sum.
    private readonly (Complex Back, Complex Sum)[] _shifts;

    /// <param name="increments">The window and the tracked outputs.</param>
    /// <param name="spacing">Neighbouring frequencies differ by at most this share, or twice that where they are very low.</param>
    public LoopSpectrum(Increments increments, double spacing)
    {
        _increments = increments;
        ProcessWindow window = increments.Window;
        List<double> frequencies = [LowestFrequency];
        while (frequencies[^1] < Math.PI)
        {
            double last = frequencies[^1], step = spacing * Math.Min(last, EvenFrequency) * (last < PlainFrequency ? 2 : 1);
            frequencies.Add(Math.Min(last + step, Math.PI));
        }

        (Frequencies, _places) = ([.. frequencies], new int[window.Registers]);
        _shifts = [.. frequencies.Select(Back).Select(back => (back, 1 / (1 - back)))];
        _responses = [.. frequencies.Select(_ => new Complex[window.Registers])];
        for (int signal = 0; signal < window.Signals.Count; signal++)
        {
            (int[] registers, int deadTime) = (window.RegistersOf(signal), window.Signals[signal].DeadTime);
            Array.ForEach(
                registers, r => _places[r] = signal < window.Inputs ? signal : signal < window.Drivers ? -1 : signal - window.Disturbances);
            foreach ((int f, double frequency) in frequencies.Index())
            {
                Complex back = Back(frequency), entry = Back(frequency * deadTime) * (1 - window.Pole) / (1 - (window.Pole * back));
                for (int i = 0; i < registers.Length; i++, entry *= (back - window.Pole) / (1 - (window.Pole * back)))
                {
                    _responses[f][registers[i]] = i < window.Delay ? entry : Back(frequency * (registers.Length - 1 - i));
                }

                if (window.Signals[signal].Filter is { } filter)
                {
                    _responses[f][registers[^2]] *= (1 - filter) / (1 - (filter * back));
                }
            }
        }
    }

    /// <summary>In radians a sample, up to π.</summary>
    public double[] Frequencies { get; }

    private int Inputs => _increments.Window.Inputs;

    private int Outputs => _increments.Window.Outputs;

    /// <summary>A frequency's weight in a mean over all, by the trapezoidal rule.</summary>
    public double Share(int f) => (Frequencies[Math.Min(f + 1, Frequencies.Length - 1)] - Frequencies[Math.Max(f - 1, 0)]) / (2 * Math.PI);

    /// <summary>The entry of v that a column of [K, F] acts on. F acts on none, and gets 0.</summary>
    public int Place(int column) =>
        column < _places.Length ? _places[column] : column < _increments.States ? Inputs + _increments.Tracked[column - _places.Length] : 0;

    /// <summary>The move that these weights on columns of [K, F] make of the one entry of v that they act on.</summary>
    public Complex Response((int Column, double Value)[] weights, int f)
    {
        (Complex back, Complex sum) = (_shifts[f].Back, 0);
        foreach ((int column, double value) in weights)
        {
            sum += column < _places.Length ? value * _responses[f][column] * (IsInput(column) ? back : 1)
                : column < _increments.States ? value / (1 - back)
                : 0;
        }

        return sum;
    }

    /// <summary>[−B, A] in the plant's equation A·Δy − B·Δu = w.</summary>
    public ComplexMatrix Plant(Matrix<double> slopes, int f)
    {
        ComplexMatrix rows = Negated(slopes, slopes.ColumnCount, f, 1);
        for (int output = 0; output < Outputs; output++)
        {
            rows[output, Inputs + output] += Back(-Frequencies[f]);
        }

        return rows;
    }

    /// <summary>The Hermitian matrix that gives ΔφᴴWΔφ from v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ComplexMatrix Spread(Matrix<double> spread, int f)
    {
        ComplexMatrix half = Negated(spread, spread.ColumnCount, f, 1), form = new ComplexMatrix(Inputs + Outputs, Inputs + Outputs);
        for (int entry = 0; entry < spread.RowCount; entry++)
        {
            for (int j = 0; _places[entry] >= 0 && j < Inputs + Outputs; j++)
            {
                form[_places[entry], j] -= Complex.Conjugate(_responses[f][entry]) * half[entry, j];
            }
        }

        return form;
    }

    /// <param name="plant">From <see cref="Plant"/>.</param>
    /// <param name="gains">K.</param>
    /// <param name="f">The frequency's number.</param>
    /// <param name="misses">Further gains, on how far each output has missed its prediction.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LoopPoint Close(ComplexMatrix plant, Matrix<double> gains, int f, Matrix<double>? misses = null)
    {
        (int m, int p, int registers) = (Inputs, Outputs, _places.Length);
        (Complex back, Complex sum) = _shifts[f];
        ComplexMatrix law = Negated(gains, registers, f, back), loop = new ComplexMatrix(m + p, m + p);
        for (int input = 0; input < m; input++)
        {
            law[input, input] += 1;
            for (int i = 0; i < _increments.Tracked.Count; i++)
            {
                law[input, m + _increments.Tracked[i]] -= gains.At(input, registers + i) * sum;
            }
        }

        if (misses is not null)
        {
            ActOnMisses(law, plant, misses, back);
        }

        law.Entries.CopyTo(loop.Entries, 0);
        plant.Entries.CopyTo(loop.Entries, law.Length);
        ComplexMatrix fromResidual = loop.Invert().Block(0, m + p, m, p), fromMove = loop.Block(0, m + p, 0, m);
        return new(fromResidual, fromResidual.By(plant.Block(0, p, m, p)), fromMove.By(law.Block(0, m, 0, m)), fromMove);
    }

    /// <summary>A miss is the last residual, plus the share of the miss before it that the prediction took back.</summary>
    private static void ActOnMisses(ComplexMatrix law, ComplexMatrix plant, Matrix<double> misses, Complex back)
    {
        Complex memory = back / (1 - (WatchThresholds.NoiseShare * back));
        foreach ((int input, int output, double gain) in misses.EnumerateIndexed())
        {
            for (int place = 0; place < law.Columns; place++)
            {
                law[input, place] -= gain * memory * plant[output, place];
            }
        }
    }

    private bool IsInput(int register) => _places[register] >= 0 && _places[register] < Inputs;

    private static Complex Back(double angle) => new(Math.Cos(angle), -Math.Sin(angle));

    /// <summary>Minus the response to v of these rows of weights on the leading registers. The law sees the inputs a sample late.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ComplexMatrix Negated(Matrix<double> weights, int registers, int f, Complex inputLag)
    {
        (int rows, int inputs, double[] values) = (weights.RowCount, Inputs, weights.AsColumnMajorArray());
        var result = new ComplexMatrix(rows, inputs + Outputs);
        for (int register = 0; register < registers; register++)
        {
            int place = _places[register];
            Complex response = place < inputs ? _responses[f][register] * inputLag : _responses[f][register];
            for (int row = 0; place >= 0 && row < rows; row++)
            {
                result[row, place] -= values[(register * rows) + row] * response;
            }
        }

        return result;
    }
}
