using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>A series to be explained by the inputs of a log.</summary>
/// <param name="Log">The log.</param>
/// <param name="Readings">A value for each block.</param>
/// <param name="HeldOut">The blocks that do not count.</param>
internal sealed record FitTarget(BlockedLog Log, double[] Readings, (int First, int End) HeldOut = default);

/// <summary>A hypothesis with the gains that suit it best, and how likely the readings then are.</summary>
internal sealed class Estimate
{
    // For each path that is present: its number, and its response at unit gain.
    private readonly int[] _present;
    private readonly double[]?[] _responses;
    private readonly Whitener _whitener;
    private readonly double[] _whiteReadings;
    private double? _score;

    /// <param name="target">The readings.</param>
    /// <param name="hypothesis">The hypothesis.</param>
    /// <param name="near">An estimate on the same log, whose work is kept as far as it is the same.</param>
    public Estimate(FitTarget target, Hypothesis hypothesis, Estimate? near = null)
    {
        (Target, Hypothesis) = (target, hypothesis);
        _whitener = target == near?.Target ? near._whitener.For(hypothesis) : new(target.Log, hypothesis, target.HeldOut);
        Estimate? alike = _whitener == near?._whitener ? near : null;
        _responses = [.. hypothesis.Paths.Select((path, i) => path == near?.Hypothesis.Paths[i] ? near._responses[i] : Response(path, i))];
        _present = [.. Enumerable.Range(0, _responses.Length).Where(path => _responses[path] is not null)];
        Columns = [.. _present.Select(path => alike?.ColumnOf(_responses[path]!) ?? _whitener.Apply(_responses[path]!))];
        _whiteReadings = alike?._whiteReadings ?? _whitener.Apply(target.Readings);
        (Residuals, Gains) = (_whiteReadings.AsSpan().ToArray(), new double[_responses.Length]);
        foreach ((int i, double gain) in Regress(Columns, Residuals).Index())
        {
            VectorOps.AddScaled(-gain, Columns[i], Residuals);
            Gains[_present[i]] = gain;
        }

        // Errors below those of a very good sensor do not count, lest an exact log be fitted to its last digit.
        double floor = ProcessThresholds.GoodSensorNoise * ProcessThresholds.GoodSensorNoise / Log.RowsPerBlock;
        Variance = (VectorOps.Dot(Residuals, Residuals) / Log.Blocks) + floor;
        Deviance = (Log.Blocks * Math.Log(Variance)) + _whitener.LogDeterminant is var deviance && double.IsFinite(deviance)
            ? deviance
            : double.PositiveInfinity;
    }

    public FitTarget Target { get; }

    public BlockedLog Log => Target.Log;

    public Hypothesis Hypothesis { get; }

    /// <summary>One for each path.</summary>
    public double[] Gains { get; }

    /// <summary>The whitened responses of the paths that are present.</summary>
    public double[][] Columns { get; }

    /// <summary>The whitened errors.</summary>
    public double[] Residuals { get; }

    /// <summary>Theirs.</summary>
    public double Variance { get; }

    /// <summary>−2·ln(likelihood), but for a constant.</summary>
    public double Deviance { get; }

    /// <summary>The Bayesian information criterion, with the prices on what can mimic something likelier.</summary>
    public double Score => _score ??= Deviance + Hypothesis.Paths.Sum(Price) + StartsPrice();

    /// <summary>The input that moves the output most.</summary>
    public int MainInput => Enumerable.Range(0, Log.Window.Inputs).MaxBy(Significance);

    /// <summary>The paths, in the log's rows.</summary>
    public ResponsePath[] Paths => [.. Hypothesis.Paths.Select(
        (path, i) => path.Shape == Shape.None ? ResponsePath.None : path.On(Log, i).Stretched(Log.Stride) with { Gain = Gains[i] })];

    /// <summary>The least-squares weights of some columns. One that is all but 0, or follows from the others, gets none.</summary>
    public static double[] Regress(double[][] columns, double[] target)
    {
        double[] weights = [.. columns.Select(column => VectorOps.Dot(column, target))];
        if (weights.Length > 0)
        {
            Matrix<double> gram = Gram(columns);
            gram.FactorInPlace();
            gram.SolveFactored(weights);
        }

        return weights;
    }

    /// <summary>The sums of the products of some columns, with the least ridge that keeps them definite.</summary>
    public static Matrix<double> Gram(double[][] columns)
    {
        Matrix<double> gram = Matrix<double>.Build.Dense(columns.Length, columns.Length);
        for (int i = 0; i < columns.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                gram[i, j] = gram[j, i] = VectorOps.Dot(columns[i], columns[j]);
            }

            gram[i, i] += (DefiniteShare * gram[i, i]) + LeastSquare;
        }

        return gram;
    }

    public Estimate For(Hypothesis hypothesis) => new(Target, hypothesis, this);

    /// <summary>The readings, less what the paths make of their inputs. One path may be left in.</summary>
    public double[] Unexplained(int? except = null)
    {
        double[] errors = [.. Target.Readings];
        Array.ForEach(_present, path => VectorOps.AddScaled(path == except ? 0 : -Gains[path], _responses[path], errors));
        return errors;
    }

    /// <summary>The gain of a further lag beside a path, and by how much it would lower the deviance, to first order in the rest.</summary>
    /// <param name="path">A path that is present.</param>
    /// <param name="lag">In blocks.</param>
    public (double Gain, double Fall) Beside(int path, double lag)
    {
        PathGuess own = Hypothesis.Paths[path];
        PathGuess mode = new(Shape.Lag, own.DeadTime, lag) { Actuator = own.Actuator, Setting = own.Setting };
        double[][] others = [.. Columns, .. Derivatives([.. Hypothesis.Parameters(path)]).Select(derivative => derivative.Column)];
        double[] column = _whitener.Apply(Response(mode, path)!);
        foreach ((double weight, double[] other) in Regress(others, column).Zip(others))
        {
            VectorOps.AddScaled(-weight, other, column);
        }

        double pull = VectorOps.Dot(column, Residuals), gain = pull / (VectorOps.SquaredNorm(column) + LeastSquare);
        return (gain, gain * pull / Variance);
    }

    /// <summary>How much the deviance would rise without a path, if the other gains stayed as they are.</summary>
    public double Significance(int path) => Array.IndexOf(_present, path) is >= 0 and int i
        ? Gains[path] * Gains[path] * VectorOps.Dot(Columns[i], Columns[i]) / Variance
        : 0;

    /// <summary>By how much each parameter lowers the residuals at these gains, and raises the floor under their squares.</summary>
    /// <remarks>The residuals count as scaled by the determinant's root, which makes the deviance a sum of squares.</remarks>
    public (double[] Column, double Rise)[] Derivatives((int Path, int Index)[] parameters)
    {
        double[] unexplained = Unexplained();
        return [.. parameters.Select(parameter =>
        {
            // At its upper bound a parameter can only be nudged down.
            Hypothesis up = Hypothesis.Moved(parameter, Nudge, Log);
            double by = IsSame(up, Hypothesis.Moved(parameter, 2 * Nudge, Log)) ? -Nudge : Nudge;
            Hypothesis moved = by > 0 ? up : Hypothesis.Moved(parameter, by, Log);
            double[] errors = unexplained.AsSpan().ToArray();
            if (parameter.Path >= 0)
            {
                VectorOps.AddScaled(Gains[parameter.Path], _responses[parameter.Path], errors);
                VectorOps.AddScaled(-Gains[parameter.Path], Response(moved.Paths[parameter.Path], parameter.Path), errors);
            }

            Whitener whitener = _whitener.For(moved);
            double[] column = whitener.ApplyInPlace(errors);
            double growth = (whitener.LogDeterminant - _whitener.LogDeterminant) / (2 * Log.Blocks);
            VectorOps.Scale(-Math.Exp(growth) / by, column);
            VectorOps.AddScaled(1 / by, Residuals, column);
            return (column, growth / by * ((Log.Blocks * Variance) - VectorOps.Dot(Residuals, Residuals)));
        })];
    }

    /// <summary>Whether a parameter is at the bound towards which a step would take it.</summary>
    public bool IsBlocked((int Path, int Index) parameter, double step) =>
        IsSame(Hypothesis.Moved(parameter, Math.Sign(step) * Nudge, Log), Hypothesis.Moved(parameter, Math.Sign(step) * 2 * Nudge, Log));

    private static bool IsSame(Hypothesis a, Hypothesis b) =>
        (a.Corner, a.Colour) == (b.Corner, b.Colour) && a.Paths.SequenceEqual(b.Paths);

    private double[]? ColumnOf(double[] response) =>
        Array.FindIndex(_present, path => _responses[path] == response) is >= 0 and int i ? Columns[i] : null;

    private double[]? Response(PathGuess path, int driver) =>
        path.Shape == Shape.None ? null : Log.Response(driver, path.On(Log, driver), path.Bend(Log, driver));

    private double Price(PathGuess path) => path.Shape == Shape.None ? 0
        : ((1 + path.Parameters.Count()) * Math.Log(Log.Blocks))
            + (DelayPrice * Math.Log(1 + (path.DeadTime / (1 + path.Path.Slowest))))
            + (path.IsSlowToSettle(Log) ? LeadPrice : 0)
            + (path.IsAliased ? double.PositiveInfinity : 0)
            + (path.Actuator is ActuatorKind.ClippedAbove or ActuatorKind.ClippedBelow ? ClipPrice : 0);

    private double StartsPrice()
    {
        if (Hypothesis.Start == StartKind.Rest)
        {
            return 0;
        }

        // A start stands in for the inputs if it moves the output further than they do.
        var level = new Whitener(Log, new(Hypothesis.Paths, StartKind.Rest));
        double[] unexplained = Unexplained(), byInputs = [.. Target.Readings];
        VectorOps.AddScaled(-1, unexplained, byInputs);
        double[] byStart = level.Apply(unexplained);
        VectorOps.AddScaled(-1, new Whitener(Log, new(Hypothesis.Paths, Hypothesis.Start)).Apply(unexplained), byStart);
        bool standsIn = _present.Length > 0 && VectorOps.Norm(byStart) > VectorOps.Norm(level.Apply(byInputs));
        return StartPrice + (standsIn ? StandInPrice : 0) + (_whitener.Unknowns * Log.Episodes.Sum(episode => Math.Log(episode.Count + 1)));
    }
}
