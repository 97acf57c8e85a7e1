using System.Numerics;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Tracking;

/// <summary>Where a loop's sensitivity is taken: at the outputs, each in its span, or if some are only read, at the inputs in their ranges.</summary>
internal sealed record SensitivityUnits(bool IsAtInputs, double[] Units)
{
    /// <param name="window">The window.</param>
    /// <param name="ranges">The inputs', in the user's units.</param>
    /// <param name="spans">The outputs', in the window's.</param>
    /// <param name="tracked">How many outputs have a set point.</param>
    public static SensitivityUnits Of(ProcessWindow window, IEnumerable<double> ranges, double[] spans, int tracked) =>
        tracked == window.Outputs ? new(false, spans) : new(true, [.. ranges.Select((range, i) => range / window.Signals[i].Scale)]);

    /// <summary>The largest singular values of S and of I − S.</summary>
    public (double Sensitivity, double Complementary) Peaks(LoopPoint point)
    {
        int n = Units.Length;
        Complex[,] s = IsAtInputs ? point.InputSensitivity.Block(0, n, 0, n) : point.FromSensor.Block(point.FromSensor.GetLength(0) - n, n, 0, n);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < n; j++)
            {
                s[i, j] *= Units[j] / Units[i];
            }
        }

        double sensitivity = s.Gain();
        for (int i = 0; i < n; i++)
        {
            s[i, i] -= 1;
        }

        return (sensitivity, s.Gain());
    }
}

/// <summary>One local plant at each frequency of a spectrum, ready for any number of laws.</summary>
internal sealed class LoopResponse
{
    private readonly LoopSpectrum _spectrum;
    private readonly double[] _multipliers;
    private readonly Complex[][,] _rows, _spreads;

    public LoopResponse(LoopSpectrum spectrum, LocalPlant plant)
    {
        (_spectrum, _multipliers) = (spectrum, plant.Multipliers);
        Matrix<double> spread = plant.Bound();
        _rows = [.. spectrum.Frequencies.Select((_, f) => spectrum.Plant(plant.Slopes, f))];
        _spreads = [.. spectrum.Frequencies.Select((_, f) => spectrum.Spread(spread, f))];
    }

    /// <inheritdoc cref="LoopSpectrum.Plant"/>
    public Complex[,] Plant(int f) => _rows[f];

    public LoopPoint At(Matrix<double> gains, int f) => _spectrum.Close(_rows[f], gains, f);

    /// <summary>The gain from the slope's error around to its bound.</summary>
    public double Robustness(LoopPoint point, int f)
    {
        Complex[,] form = point.FromResidual.By(_spreads[f].By(point.FromResidual), adjoint: true);
        for (int i = 0; i < _multipliers.Length; i++)
        {
            for (int j = 0; j < _multipliers.Length; j++)
            {
                form[i, j] *= 1 / Math.Sqrt(_multipliers[i] * _multipliers[j]);
            }
        }

        return Math.Sqrt(form.LargestEigenvalue());
    }
}
