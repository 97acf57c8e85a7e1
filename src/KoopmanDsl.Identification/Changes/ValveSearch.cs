using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Processes;
using static KoopmanDsl.Identification.Changes.ChangeThresholds;

namespace KoopmanDsl.Identification.Changes;

/// <summary>Asks whether a later log is explained clearly better if an actuator is curved, and then if it sticks.</summary>
/// <remarks>A curve can spoil a fit far more than sticking does, so sticking is sought on top of the likeliest curve.</remarks>
internal sealed class ValveSearch
{
    private readonly ProcessLog _log;
    private readonly int _input;
    private readonly double _low, _span, _pivot;

    /// <param name="log">The log.</param>
    /// <param name="input">The actuator.</param>
    /// <param name="pivot">The command at which a curve keeps its slope, and so at which a gain is then measured.</param>
    /// <param name="straight">The fits with the commands as they are.</param>
    /// <param name="fit">Fits each output with other flows than the commands. Given fits that are near, it fits only the gains.</param>
    public ValveSearch(ProcessLog log, int input, double pivot, ChangeFit[] straight, Func<double[], ChangeFit[]?, ChangeFit[]> fit)
    {
        double[] commands = log.Columns[input];
        (_log, _input, _low, _span) = (log, input, commands.Min(), commands.Max() - commands.Min());
        (_pivot, Flows, Fits) = (Math.Clamp(pivot, _low, _low + _span), commands, straight);

        // Between two levels, any actuator looks straight.
        if (!commands.Distinct().Skip(2).Any())
        {
            return;
        }

        double bend = Descend(0, MostBend / 2, BendSteps, trial => Deviance(fit(Bent(commands, trial), straight))).At;
        ChangeFit[] curved = fit(Bent(commands, bend), null);
        if (IsClearlyBetter(curved, straight))
        {
            (Flows, Fits) = (Bent(commands, bend), curved);
        }

        if (Likeliest(positions => Deviance(fit(Bent(positions, bend), curved))) is var (band, stuck)
            && fit(Bent(stuck, bend), null) is var sticking && IsClearlyBetter(sticking, curved) && IsClearlyBetter(sticking, straight))
        {
            (Band, Flows, Fits) = (band, Bent(stuck, bend), sticking);
        }
    }

    /// <summary>How far the command moves before the actuator follows. Null if it does not seem to stick.</summary>
    public double? Band { get; }

    /// <summary>What it passed at each row, in the command's units.</summary>
    public double[] Flows { get; }

    public ChangeFit[] Fits { get; }

    private static bool IsClearlyBetter(ChangeFit[] fits, ChangeFit[] rivals) =>
        Deviance(rivals) - Deviance(fits) > Math.Max(ValveEvidence, ValveShare * fits.Min(each => each.BlockCount));

    private static double Deviance(ChangeFit[] fits) => fits.Sum(each => each.Deviance);

    /// <summary>Goes downhill from a start, by steps to either side that are halved each time.</summary>
    private static (double At, double Cost) Descend(double start, double step, int steps, Func<double, double> cost)
    {
        (double At, double Cost) Try(double at) => (at, cost(at));
        (double At, double Cost) best = Try(start);
        for (int i = 0; i < steps; i++, step /= 2)
        {
            best = new[] { best, Try(best.At - step), Try(best.At + step) }.MinBy(trial => trial.Cost);
        }

        return best;
    }

    private static int Reversals(double[] positions)
    {
        int[] ways = [.. positions.Skip(1).Zip(positions, (next, position) => Math.Sign(next - position)).Where(way => way != 0)];
        return ways.Skip(1).Zip(ways).Count(pair => pair.First != pair.Second);
    }

    private double[] Bent(double[] positions, double bend)
    {
        double middle = _low + (_span / 2), slope = 1 + (2 * bend * (_pivot - middle) / _span);
        return [.. positions.Select(u => u + (bend / slope * (u - _pivot) * (u - _pivot) / _span))];
    }

    private (double Band, double[] Positions)? Likeliest(Func<double[], double> deviance)
    {
        // Bands are counted by their place in the scan.
        double Width(double place) => _span * NarrowestBand * Math.Pow(DiagnosisThresholds.MostBand / NarrowestBand, place / StickingBands);
        double[] Stuck(double place, double slip) => ActuatorSearch.Stuck(_log, _input, Width(place), slip);
        double Misfit(double place, double slip) =>
            Stuck(place, slip) is var positions && Reversals(positions) >= LeastReversals ? deviance(positions) : double.PositiveInfinity;
        IEnumerable<(int Place, double Slip)> scan =
            from place in Enumerable.Range(0, StickingBands + 1)
            from slip in SlipShares
            orderby Misfit(place, slip)
            select (place, slip);
        var best = scan.Take(Valleys)
            .Select(valve => (valve.Slip, Found: Descend(valve.Place, 1.0 / 2, BandSteps, place => Misfit(place, valve.Slip))))
            .MinBy(valve => valve.Found.Cost);
        return double.IsFinite(best.Found.Cost) ? (Width(best.Found.At), Stuck(best.Found.At, best.Slip)) : null;
    }
}
