using System.Numerics;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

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

    public LoopPoint At(Matrix<double> gains, int f, Matrix<double>? misses = null) => Spectrum.Close(_rows[f], gains, f, misses);

    /// <summary>The gain from the slope's error around to its bound.</summary>
    public double Robustness(LoopPoint point, int f) => Bound(point.FromResidual, f, PerMultiplier);

    /// <summary>The most by which any fixed slopes in the set change the sensitivity.</summary>
    /// <remarks>
    /// The plant's own signals make the slopes err, that error is fed round the loop, and it ends in the sensitivity's rows.
    /// </remarks>
    public double Doubt(LoopPoint point, int f, SensitivityUnits at)
    {
        ComplexMatrix own = at.IsAtInputs ? point.FromLoad : point.FromSensor.LessIdentity(point.FromMove.Columns);
        return at.Rows(point.FromResidual).Scaled((i, j) => PerMultiplier[j] * at.Weight(i)).Gain()
            * Bound(own, f, at.Units) / Math.Max(1 - Robustness(point, f), 0);
    }

    /// <summary>The largest bound on the slopes' error that signals v can cause, where each column has been given its unit.</summary>
    private double Bound(ComplexMatrix v, int f, double[] units) =>
        Math.Sqrt(v.By(_spreads[f].By(v), adjoint: true).Scaled((i, j) => units[i] * units[j]).LargestEigenvalue());
}
