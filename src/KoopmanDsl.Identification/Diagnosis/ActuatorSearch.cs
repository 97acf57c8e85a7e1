using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Diagnosis.DiagnosisThresholds;

namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>Asks of one output's compact fits whether an actuator clips or sticks.</summary>
/// <remarks>A fault is named only if it explains the output clearly better than a straight or a curved actuator does.</remarks>
/// <param name="fits">All that were made, the best first.</param>
/// <param name="margin">By how much the large model's score is worse than the best one's.</param>
internal sealed class ActuatorSearch(IReadOnlyList<Estimate> fits, double margin)
{
    private const int Bands = 20;

    private readonly Estimate _best = fits[0];
    private readonly ProcessLog _log = fits[0].Log.Log;

    public ActuatorFault? Of(int input)
    {
        // Between two levels, any actuator looks straight.
        bool canShow = _best.Hypothesis.Paths[input].Shape != Shape.None && _log.Columns[input].Distinct().Skip(2).Any();
        return canShow ? Clipping(input) ?? Sticking(input) : null;
    }

    private static bool Clips(Estimate fit, int input) =>
        fit.Hypothesis.Paths[input].Actuator is ActuatorKind.ClippedAbove or ActuatorKind.ClippedBelow;

    private double Span(int input) => _log.Columns[input].Max() - _log.Columns[input].Min();

    private ActuatorFault? Clipping(int input)
    {
        double evidence = Math.Min(fits.First(fit => !Clips(fit, input)).Score - _best.Score, margin);

        // A level that is as far out as it may go has found no clip, only a slight misfit of the largest step.
        if (!(evidence > ClipEvidence) || Math.Abs(_best.Hypothesis.Paths[input].Setting) >= CompactThresholds.MostBend)
        {
            return null;
        }

        ResponsePath path = _best.Paths[input];
        bool isAbove = double.IsFinite(path.Ceiling);
        double level = _best.Log.Window.Signals[input].ToUser(isAbove ? path.Ceiling : path.Floor);
        ActuatorFaultKind kind = isAbove ? ActuatorFaultKind.ClipsAbove : ActuatorFaultKind.ClipsBelow;
        return new(input, kind, RoundNumbers.Shortest(level, ClipDigits * Span(input)));
    }

    private ActuatorFault? Sticking(int input)
    {
        double span = Span(input);
        (double Band, double Lag, double Gain)[] trials =
        [
            .. from step in Enumerable.Range(0, Bands)
               let width = span * LeastBand * Math.Pow(MostBand / LeastBand, step / (Bands - 1.0))
               from share in (double[])[0, 0.5, 1]
               select (width, share, _best.Score - With(input, Stuck(_log, input, width, share)).Score),
        ];
        double most = trials.Max(trial => trial.Gain);
        if (!(most > 0))
        {
            return null;
        }

        // Large steps show only how far it falls short, so the narrowest band that explains nearly as much is taken.
        (double band, double lag, _) = trials.First(trial => trial.Gain >= NearlyAll * most);
        double gain = _best.Score - With(input, Stuck(_log, input, band, lag)).Refined(input).Score;

        // A large model can mimic sticking with its curves. Where it still does better, sticking must explain a good share by itself.
        bool isClear = gain > StickEvidence && (gain + margin > 0 || gain > StickShare * _best.Log.Blocks);
        return isClear ? new(input, ActuatorFaultKind.Sticks, RoundNumbers.Near(band, band)) : null;
    }

    /// <summary>The positions of an actuator that stays until its command is a band away, then slips to within a share of it.</summary>
    public static double[] Stuck(ProcessLog log, int input, double band, double lag)
    {
        double[] positions = [.. log.Columns[input]];
        foreach ((int start, int length) in log.Episodes)
        {
            for (int row = start + 1; row < start + length; row++)
            {
                double pull = positions[row] - positions[row - 1];
                positions[row] = Math.Abs(pull) > band ? positions[row] - Math.CopySign(lag * band, pull) : positions[row - 1];
            }
        }

        return positions;
    }

    private Estimate With(int input, double[] positions)
    {
        ProcessLog moved = _log with { Columns = [.. _log.Columns.Select((column, signal) => signal == input ? positions : column)] };
        BlockedLog blocks = _best.Log;
        return new(_best.Target with { Log = new(moved, blocks.Window, blocks.Stride, blocks.Block) }, _best.Hypothesis);
    }
}
