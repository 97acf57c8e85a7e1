using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Tracking.LawThresholds;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Weighs the outputs' bounds beside each other so that a law can bear them best.</summary>
/// <remarks>
/// Any weights give a sound proof. Let Mᵢⱼ be a loop's peak gain from wⱼ to the bound on wᵢ. The robustness is at most the norm of M
/// scaled by √τ, which is least where τᵢ is the ratio of M's left and right Perron vectors. Those of a compact model's outputs can
/// differ by orders of magnitude, since each has a denominator of its own.
/// </remarks>
internal static class MultiplierBalance
{
    private const int Efforts = 12, PowerSteps = 60;

    /// <summary>The weights for the quickest law of a ladder that is robust enough with its own, or else for the most robust.</summary>
    public static double[] Of(TrackingProblem problem, LocalPlant plant)
    {
        var optimal = new OptimalGains(problem, plant.Slopes);
        double damping = Math.Pow(1 - problem.Window.Pole, -2);
        LoopResponse[] responses = [.. plant.Spreads.Select((_, output) => new LoopResponse(problem.Spectrum, Only(plant, output)))];
        (double[] best, double least) = (plant.Multipliers, double.PositiveInfinity);
        for (int rung = 0; rung < Efforts && least > CarefreeShare * UsualRobustness; rung++)
        {
            problem.BeginTrial();
            if (optimal.Solve(damping, damping * Math.Pow(10, rung + (LeastEffort / 2))) is not { } gains)
            {
                continue;
            }

            Matrix<double> peaks = Peaks(responses, gains);
            (Vector<double> left, Vector<double> right) = (Perron(peaks.Transpose()), Perron(peaks));
            double root = (peaks * right).Sum();
            if (root < least)
            {
                (best, least) = ([.. plant.Multipliers.Select((tau, i) => tau * left[i] / right[i])], root);
            }
        }

        return best;
    }

    /// <summary>The plant with no bound but one output's.</summary>
    private static LocalPlant Only(LocalPlant plant, int output) =>
        plant with { Spreads = [.. plant.Spreads.Select((spread, i) => (i == output ? 1 : 0) * spread)] };

    /// <summary>M, in the units of the present weights.</summary>
    private static Matrix<double> Peaks(LoopResponse[] responses, Matrix<double> gains)
    {
        Matrix<double> peaks = Linear.Zeros(responses.Length, responses.Length);
        for (int f = 0; f < responses[0].Spectrum.Frequencies.Length; f++)
        {
            ComplexMatrix signals = responses[0].At(gains, f).FromResidual;
            foreach ((int i, LoopResponse response) in responses.Index())
            {
                ComplexMatrix squares = signals.By(response.Spread(f).By(signals), adjoint: true);
                for (int j = 0; j < responses.Length; j++)
                {
                    peaks[i, j] = Math.Max(peaks[i, j], response.PerMultiplier[j] * Math.Sqrt(Math.Max(squares[j, j].Real, 0)));
                }
            }
        }

        return peaks;
    }

    /// <summary>It sums to 1. A slight coupling of all outputs keeps each weight finite where one does not reach another.</summary>
    private static Vector<double> Perron(Matrix<double> peaks)
    {
        Matrix<double> coupled = peaks + (SlopeThresholds.LeastCoupling * peaks.Diagonal().Maximum());
        return Enumerable.Range(0, PowerSteps)
            .Aggregate(Vector<double>.Build.Dense(peaks.RowCount, 1), (vector, _) => (coupled * vector).Normalize(1));
    }
}
