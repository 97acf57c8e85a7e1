using System.Numerics;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>
/// Where a loop's sensitivity is taken: at the outputs, each in its span, or if some are only read, at the inputs in their ranges.
/// </summary>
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
        ComplexMatrix s = Rows(IsAtInputs ? point.FromLoad : point.FromSensor).Scaled((i, j) => Units[j] / Units[i]);
        double sensitivity = s.Gain();
        for (int i = 0; i < n; i++)
        {
            s[i, i] -= 1;
        }

        return (sensitivity, s.Gain());
    }

    /// <summary>Those rows of a response to v = [Δu; Δy] at which the sensitivity is taken.</summary>
    public ComplexMatrix Rows(ComplexMatrix v) => v.Block(IsAtInputs ? 0 : v.Rows - Units.Length, Units.Length, 0, v.Columns);
}

/// <summary>One local plant at each frequency of a spectrum, ready for any number of laws.</summary>
internal sealed class LoopResponse
{
    private readonly ComplexMatrix[] _rows, _spreads;

    public LoopResponse(LoopSpectrum spectrum, LocalPlant plant)
    {
        (Spectrum, PerMultiplier) = (spectrum, [.. plant.Multipliers.Select(tau => 1 / Math.Sqrt(tau))]);
        Matrix<double> spread = plant.Bound();
        _rows = [.. spectrum.Frequencies.Select((_, f) => spectrum.Plant(plant.Slopes, f))];
        _spreads = [.. spectrum.Frequencies.Select((_, f) => spectrum.Spread(spread, f))];
    }

    public LoopSpectrum Spectrum { get; }

    /// <summary>The unit of each output's w, in which the proof weighs them alike.</summary>
    public double[] PerMultiplier { get; }

    /// <inheritdoc cref="LoopSpectrum.Spread"/>
    public ComplexMatrix Spread(int f) => _spreads[f];

    /// <inheritdoc cref="LoopSpectrum.Plant"/>
    public ComplexMatrix Plant(int f) => _rows[f];

    public LoopPoint At(Matrix<double> gains, int f) => Spectrum.Close(_rows[f], gains, f);

    /// <summary>The gain from the slope's error around to its bound.</summary>
    public double Robustness(LoopPoint point, int f) => Bound(point.FromResidual, f, PerMultiplier);

    /// <summary>The most by which any fixed slopes in the set change the sensitivity.</summary>
    /// <remarks>
    /// The plant's own signals make the slopes err, that error is fed round the loop, and it ends in the sensitivity's rows.
    /// </remarks>
    public double Doubt(LoopPoint point, int f, SensitivityUnits at)
    {
        ComplexMatrix own = at.IsAtInputs ? point.FromLoad : point.FromSensor.LessIdentity(point.FromMove.Columns);
        return at.Rows(point.FromResidual).Scaled((i, j) => PerMultiplier[j] / at.Units[i]).Gain()
            * Bound(own, f, at.Units) / Math.Max(1 - Robustness(point, f), 0);
    }

    /// <summary>The largest bound on the slopes' error that signals v can cause, where each column has been given its unit.</summary>
    private double Bound(ComplexMatrix v, int f, double[] units) =>
        Math.Sqrt(v.By(_spreads[f].By(v), adjoint: true).Scaled((i, j) => units[i] * units[j]).LargestEigenvalue());
}
