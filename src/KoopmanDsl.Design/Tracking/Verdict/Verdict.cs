using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Design.Tracking;

/// <summary>How a certificate opens: the plant that was found, how far to trust the controller, and the best next experiment.</summary>
internal sealed class Verdict
{
    private readonly PlantSummary _plant;
    private readonly PlantWording _words;
    private readonly Doubts _doubts;
    private readonly double _sampleTime;

    /// <param name="model">The model.</param>
    /// <param name="log">That which it was fitted to.</param>
    /// <param name="sampleTime">In seconds, or null where none is declared.</param>
    /// <param name="cancellation">Ends the work.</param>
    public Verdict(ProcessView model, ProcessLog log, double? sampleTime, CancellationToken cancellation)
    {
        _sampleTime = sampleTime ?? 1;
        _plant = new(model, log, _sampleTime, cancellation);
        _words = new(_plant, hasClock: sampleTime is not null);
        _doubts = new(_plant, log, _words, _sampleTime);
    }

    /// <summary>The design with that opening. It is the last step, since it must know every warning.</summary>
    public DesignResult Open(DesignResult design, TrackingFigures figures, IEnumerable<Warning> ofLog)
    {
        int[] tracked = [.. ((TrackingLaw)design.Law).Tracked.Select(output => _plant.Model.Window.Drivers + output.Output)];
        List<Doubt> found = [.. tracked.SelectMany(_doubts.OfOutput)];
        found.AddRange(design.Warnings.OrderBy(warning => warning.Kind != WarningKind.RivalsDisagree).Select(_doubts.Of));
        found.AddRange(Doubts.OfLoop(figures));
        found.AddRange(Wording.Flaws(ofLog) is { } flaws ? [new(flaws, Remedy.None)] : []);
        Doubt[] doubts = [.. found.DistinctBy(doubt => doubt.Clause).OrderBy(doubt => !doubt.IsGrave)];
        design = design.With("", doubts.Select(doubt => doubt.Warning)).WithFlaws(ofLog);
        bool hasWarnings = design.Certificate.Paragraphs.Any(paragraph => paragraph.Heading == Paragraph.Warning);
        string experiment = new NextExperiment(_plant, _words, tracked, _sampleTime).For(doubts, figures.SettlingTime, hasWarnings);
        IEnumerable<Paragraph> warningsFirst = design.Certificate.Paragraphs.OrderBy(paragraph => paragraph.Heading != Paragraph.Warning);
        return design with
        {
            Extras = [.. design.Extras, (PlantSummary.Member, _plant.ToJson())],
            Certificate = design.Certificate with
            {
                Verdict = doubts.Length == 0 ? Wording.Verified : doubts[0].IsGrave ? Wording.VerifiedInDoubt : Wording.VerifiedWithCare,
                Paragraphs =
                [
                    .. _words.Paragraphs(),
                    new(Paragraph.Trust, $"{Grade(doubts)} {Grounds(tracked)}"),
                    new(Paragraph.Next, experiment),
                    .. warningsFirst,
                ],
            },
        };
    }

    private static string Grade(Doubt[] doubts)
    {
        string reasons = string.Join("; ", doubts.Select(doubt => doubt.Clause));
        return doubts.Length == 0 ? "Good, within the range of the log."
            : doubts[0].IsGrave ? $"Low, so do not use it as it is: {reasons}."
            : $"Fair, so watch its first steps: {reasons}.";
    }

    /// <summary>How well the model runs free, and how far the log went.</summary>
    private string Grounds(int[] tracked)
    {
        string[] misses = [.. from output in tracked
                              let error = _doubts.RunError(output)
                              where error is not null
                              select $"{_words.Name(output)} by {PlantWording.Number(error.Value, 2)}"];
        IEnumerable<string> ranges =
            Enumerable.Range(0, _plant.Model.Window.Inputs).Concat(tracked).Select(s => _words.Range(s, " from ", " to "));
        return $"The log has {Wording.Listed(ranges)}."
            + (misses.Length == 0 ? "" : $" From the inputs alone, the model misses {Wording.Listed(misses)} (RMS, with the noise).");
    }
}
