using KoopmanDsl.Model;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>A law at one value of s: K, F, and the F⁻¹ of its conditioning.</summary>
internal sealed record LocalLaw(Matrix<double> Gains, Matrix<double> Feedforward, Matrix<double> Conditioning)
{
    /// <summary>[K, F].</summary>
    public Matrix<double> Both => Gains.Append(Feedforward);

    /// <param name="law">A stored law.</param>
    /// <param name="s">Its centred scheduling variables.</param>
    public static LocalLaw Of(TrackingLaw law, double[] s)
    {
        Matrix<double> At(EquatableArray<EquatableArray<Polynomial>> rows) =>
            Matrix<double>.Build.Dense(rows.Count, rows[0].Count, (i, j) => rows[i][j].Evaluate(s));
        return new(At(law.Gains), At(law.Feedforward), At(law.Conditioning));
    }

    /// <param name="both">[K, F].</param>
    /// <param name="states">The length of x.</param>
    public static LocalLaw Of(Matrix<double> both, int states) =>
        Of(both.SubMatrix(0, both.RowCount, 0, states), both.SubMatrix(0, both.RowCount, states, both.ColumnCount - states));

    /// <summary>The law that aims at r + T·Δr, so that an output is about T samples sooner at its set point.</summary>
    public static LocalLaw Leading(Matrix<double> gains, Matrix<double> lead) =>
        Of(gains, -Integral(gains, lead.RowCount).By(Linear.Identity(lead.RowCount) + lead));

    /// <summary>Whether ρ comes to rest without ringing while the inputs are at their limits, where it moves by I + F⁻¹Kₑ.</summary>
    public bool Unwinds()
    {
        (int tracked, double radius) = (Conditioning.RowCount, AnalysisThresholds.UnwindingRadius);
        Matrix<double> fromCentre = Conditioning.By(Integral(Gains, tracked)) + (radius * Linear.Identity(tracked));
        return fromCentre.SpectralRadius() < radius;
    }

    public LocalLaw Moved(Direction direction, double amount)
    {
        Matrix<double> gains = Gains.Clone(), feedforward = Feedforward.Clone();
        foreach ((int column, double value) in direction.Weights)
        {
            (Matrix<double> part, int first) = column < gains.ColumnCount ? (gains, 0) : (feedforward, gains.ColumnCount);
            part[direction.Input, column - first] += amount * value;
        }

        return direction.Weights[^1].Column < gains.ColumnCount ? this with { Gains = gains } : Of(gains, feedforward);
    }

    private static LocalLaw Of(Matrix<double> gains, Matrix<double> feedforward) => new(
        gains, feedforward, feedforward.RowCount == feedforward.ColumnCount ? feedforward.Inverted() : feedforward.PseudoInverse());

    private static Matrix<double> Integral(Matrix<double> gains, int tracked) =>
        gains.SubMatrix(0, gains.RowCount, gains.ColumnCount - tracked, tracked);
}
