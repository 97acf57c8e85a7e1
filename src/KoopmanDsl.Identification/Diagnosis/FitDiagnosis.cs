using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Logs;
using KoopmanDsl.Logs.Flaws;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Puts into words what is wrong with the data of a fit.</summary>
internal static class FitDiagnosis
{
    private const int MostNames = 12;

    public static IEnumerable<Warning> Warnings(FactoredData data, Regression regression, DataSet rows, CancellationToken cancellation)
    {
        if (regression.Rank < data.Regressors.Count)
        {
            yield return new(WarningKind.RankDeficient, RankDeficiency(data, regression));
        }

        string[] far = data.Factor.Rows < FewestToJudge ? [] : [.. FarSignals(data)];
        if (far.Length > 0)
        {
            yield return new(
                WarningKind.FarFromNominal,
                $"The data never come near the operating point: {string.Join("; ", far)}. The model is a guess there. "
                + "Move the nominal to where the data are, or record data around it.");
        }

        var run = new LongestRun(rows, cancellation);
        LiftingSpec lifting = data.Regressors.Lifting;
        if ((new SummedImbalance(run).Describe(lifting) ?? Imbalance.Of(data, regression)?.Describe()) is { } imbalance)
        {
            yield return new(WarningKind.NotAnEquilibrium, imbalance);
        }

        foreach (Warning warning in Timing(lifting, run, rows.Every))
        {
            yield return warning;
        }
    }

    /// <summary>Dead time that the window does not reach, and samples that are too close for it.</summary>
    public static IEnumerable<Warning> Timing(LiftingSpec lifting, LongestRun run, int every) =>
        run.Rows < FlawThresholds.FewestTrendRows ? []
        : Oversampling.Describe(run, every) is { } oversampled ? [new(WarningKind.Oversampled, oversampled)]
        : LateInputs.Describe(lifting, run).Select(late => new Warning(WarningKind.DeadTime, late));

    private static string RankDeficiency(FactoredData data, Regression regression)
    {
        Regressors regressors = data.Regressors;
        string rank = Invariant($"The data have rank {regression.Rank}, short of the {regressors.Count} regressors");
        string choice = regressors.Lifting.Ridge > 0 ? "The ridge decides them." : "The fit takes those of least norm.";
        if (data.Factor.Rows < regressors.Count)
        {
            return $"{rank}, so the coefficients cannot be identified. {choice} {FactoredData.RowsNeeded(regressors, data.Factor.Rows)}";
        }

        IReadOnlyList<int> undetermined = regression.Undetermined();
        string names = string.Join(", ", undetermined.Take(MostNames).Select(j => regressors.Names[j]))
            + (undetermined.Count > MostNames ? Invariant($" and {undetermined.Count - MostNames} more") : "");
        string cause =
            string.Join(" ", Causes(data).DefaultIfEmpty("They move together: vary the signals independently, or lower the delay."));
        return $"{rank}, so the coefficients of {names} cannot be identified. {choice} {cause}";
    }

    private static IEnumerable<string> Causes(FactoredData data)
    {
        LiftingSpec lifting = data.Regressors.Lifting;
        Signal[] signals = [.. lifting.Inputs, .. lifting.Outputs];
        int[] columns = [.. Enumerable.Range(data.Regressors.Observables.Size, lifting.Inputs.Count), .. data.Outputs];
        for (int i = 0; i < signals.Length; i++)
        {
            int twin = Array.FindIndex(columns, 0, i, earlier => AreProportional(data.Factor, earlier, columns[i]));
            if (data.Spread[i].Min == data.Spread[i].Max)
            {
                yield return $"'{signals[i].Name}' is constant: vary it, or leave it out.";
            }
            else if (twin >= 0)
            {
                yield return $"'{signals[i].Name}' repeats '{signals[twin].Name}': leave one out.";
            }
            else if (data.Spread[i].HasTwoLevelsAtMost && lifting.Degree > 1)
            {
                yield return $"'{signals[i].Name}' has only two levels, so its square adds nothing: use more levels, or degree 1.";
            }
        }
    }

    private static bool AreProportional(TriangularFactor factor, int left, int right) =>
        Math.Abs(VectorOps.Dot(factor.Column(left, factor.Width), factor.Column(right, factor.Width)))
        > (1 - Proportional) * factor.Norm(left) * factor.Norm(right);

    // An input may well jump across its nominal, as a square wave does. An output must pass near its own.
    private static IEnumerable<string> FarSignals(FactoredData data)
    {
        LiftingSpec lifting = data.Regressors.Lifting;
        foreach ((int i, Signal signal) in lifting.Inputs.Concat(lifting.Outputs).Index())
        {
            SignalSpread.Statistics deviations = data.Spread[i];
            bool isOutside = Math.Max(deviations.Min, -deviations.Max) > FarOutside * (deviations.Max - deviations.Min);
            if (isOutside || (i >= lifting.Inputs.Count && deviations.Closest > FarFromOutput * deviations.Rms))
            {
                yield return Invariant($"'{signal.Name}' stays at least {deviations.Closest:G4} from its nominal {signal.Nominal:G6}");
            }
        }
    }
}
