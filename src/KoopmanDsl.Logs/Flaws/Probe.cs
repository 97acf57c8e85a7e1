using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Episodes;
using KoopmanDsl.Optimization.Fitting;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>A small linear model of one output, fitted to the rows that it explains, against which single readings are judged.</summary>
internal sealed class Probe
{
    private const int MostRegressors = 40, RowsPerRegressor = 6, ScreenedRows = 768;

    private readonly RowBlock _rows;
    private readonly int _signal;
    private readonly double[] _centres, _row;

    // The rows before each one in its episode.
    private readonly int[] _ages;
    private double[] _coefficients = [];

    public Probe(RowBlock rows, int output, double[] centres)
    {
        (_rows, _signal, _centres, _ages) = (rows, rows.Inputs + output, centres, new int[rows.Count]);
        for (int row = 1; row < rows.Count; row++)
        {
            _ages[row] = rows[row].Starts ? 0 : _ages[row - 1] + 1;
        }

        Order = Math.Clamp(Math.Min((MostRegressors - rows.Inputs) / rows.Signals, (int)_ages.Average() / 2), 1, 3);
        (_row, Errors) = (new double[(Order * rows.Signals) + rows.Inputs + 2], new double[rows.Count]);
    }

    /// <summary>The past samples that it uses.</summary>
    public int Order { get; }

    /// <summary>The size of each row's error, or NaN where too few rows come before it.</summary>
    public double[] Errors { get; }

    /// <summary>What nearly all of the errors of the fitted rows do not exceed.</summary>
    public double Scale { get; private set; } = double.NaN;

    /// <summary>The error past which a row is not fitted.</summary>
    public double Unusual => UnusualFactor * Quantile.Of(Errors, UsualErrors);

    /// <summary>The rows after this one in its episode, up to a most.</summary>
    public int Following(int row, int most) =>
        Enumerable.Range(1, most).TakeWhile(ahead => row + ahead < _rows.Count && _ages[row + ahead] > 0).Count();

    /// <summary>Fits a sample of the rows, which is enough to show that nothing stands out. False if they are too few.</summary>
    public bool Screen() => Fit(new bool[_rows.Count], stride: (_rows.Count / ScreenedRows) | 1);

    /// <summary>Fits again, without the given rows and those that it cannot explain.</summary>
    public bool Refine(bool[] isLeftOut)
    {
        for (int round = 0; Fit(isLeftOut, stride: 1); round++)
        {
            if (round == 2)
            {
                return true;
            }

            double unusual = Unusual;
            for (int row = 0; row < _rows.Count; row++)
            {
                isLeftOut.AsSpan(row, Errors[row] > unusual ? Math.Min(Order + 1, _rows.Count - row) : 0).Fill(true);
            }
        }

        return false;
    }

    /// <summary>
    /// The output less its prediction, over some rows, of which the first are replaced by their predictions as they come.
    /// </summary>
    public double[] Replay(int first, int replaced, int count)
    {
        double[] errors = new double[count], measured = [.. Enumerable.Range(first, replaced).Select(row => _rows.Values(row)[_signal])];
        for (int i = 0; i < count; i++)
        {
            errors[i] = Error(first + i);
            _rows.Values(first + i)[_signal] -= i < replaced ? errors[i] : 0;
        }

        for (int i = 0; i < replaced; i++)
        {
            _rows.Values(first + i)[_signal] = measured[i];
        }

        return errors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fit(bool[] isLeftOut, int stride)
    {
        var fit = new SmallFit(_row.Length - 1);
        for (int row = 0; row < _rows.Count; row += stride)
        {
            if (_ages[row] >= Order && !isLeftOut[row])
            {
                fit.Add(Regressors(row));
            }
        }

        if (fit.Rows < RowsPerRegressor * (_row.Length - 1))
        {
            return false;
        }

        _coefficients = fit.Solve().Coefficients;
        double[] fitted = new double[_rows.Count];
        for (int row = 0; row < _rows.Count; row++)
        {
            Errors[row] = _ages[row] >= Order ? Math.Abs(Error(row)) : double.NaN;
            fitted[row] = isLeftOut[row] ? double.NaN : Errors[row];
        }

        return double.IsFinite(Scale = Quantile.Of(fitted, NearlyAllErrors));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Error(int row)
    {
        ReadOnlySpan<double> regressors = Regressors(row);
        double error = regressors[^1];
        for (int i = 0; i < _coefficients.Length; i++)
        {
            error -= _coefficients[i] * regressors[i];
        }

        return error;
    }

    // A constant, the past of every signal, the row's own inputs, and the target.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Regressors(int row)
    {
        (_row[0], _row[^1]) = (1, _rows.Values(row)[_signal] - _centres[_signal]);
        for (int lag = Order, next = 1; lag >= 0; lag--)
        {
            Span<double> values = _rows.Values(row - lag);
            for (int signal = 0; signal < (lag > 0 ? values.Length : _rows.Inputs); signal++)
            {
                _row[next++] = values[signal] - _centres[signal];
            }
        }

        return _row;
    }
}
