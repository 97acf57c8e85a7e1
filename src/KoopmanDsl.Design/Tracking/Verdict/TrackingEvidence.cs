using KoopmanDsl.Identification.Diagnosis;
using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Puts a tracking design through the checks of its data. It needs no rest point, and promises no level.</summary>
internal sealed class TrackingEvidence
{
    /// <summary>A rival's plain window. Its filters hold what a longer one would.</summary>
    private const int LongestDelay = 4;

    private readonly string _cure;
    private readonly ProcessModel _model;
    private readonly Examination _examination;
    private readonly Warning[] _actuators;
    private readonly CancellationToken _cancellation;

    /// <exception cref="KoopmanException">An input has no excitation.</exception>
    public TrackingEvidence(LiftingSpec lifting, ProcessModel model, DataSet data, CancellationToken cancellation)
    {
        ProcessWindow window = model.Window;
        Signal[] signals =
            [.. lifting.Drivers().Concat(lifting.Outputs).Zip(window.Signals, (signal, s) => signal with { Nominal = s.Centre })];
        var inquiry = new Inquiry(signals[..window.Drivers], signals[window.Drivers..], Math.Clamp(window.Delay, 2, LongestDelay))
        {
            Commanded = window.Inputs,
            IsCompact = model.Compact is not null,
            DeadTimes = [.. window.Signals.Take(window.Drivers).Select(signal => signal.DeadTime)],
        };
        _cure = lifting.FixesDelay() || lifting.IsDegreeFixed || lifting.Pole is not null
            ? "Leave Delay, Degree and Pole to Automatic."
            : "Ask for a gentler loop with MaxSensitivity, which for the tool is --max-sensitivity.";
        _actuators = [.. ActuatorWording.Warnings(lifting, model)];
        (_model, _examination, _cancellation) = (model, Examination.Of(inquiry, data, cancellation), cancellation);
    }

    /// <summary>The design, with what the checks found in its certificate.</summary>
    /// <param name="design">The design.</param>
    /// <param name="settlingTime">Of its loop, in samples.</param>
    /// <exception cref="KoopmanException">Its loop is unstable on a rival.</exception>
    public DesignResult Conclude(DesignResult design, double settlingTime)
    {
        var law = (TrackingLaw)design.Law;
        design = design.With("", _actuators);
        Warning? region = CoverageCheck.Region(_examination.History, law.Tracked.Select(y => (y.Output, y.Min, y.Max)), holdsData: true);
        if (_model.Compact is { } compact)
        {
            return design.With(
                _examination.Excitation + CompactEvidence.Summary(compact),
                [.. _examination.LevelWarnings(), region, .. CompactEvidence.Warnings(_examination.History, _model.Window, compact)]);
        }

        var trial = new TrackingTrial(_examination, law, new(design), settlingTime);
        (int closed, Warning? doubt) = (0, null);
        foreach (Rival rival in _examination.Contenders(_model.HeldOutErrors))
        {
            _cancellation.ThrowIfCancellationRequested();
            (bool wasClosed, Breach? breach) = trial.Run(rival);
            closed += wasClosed && breach is null ? 1 : 0;

            // A polynomial can have wild slopes where the log says little, so another form of curvature gets a say.
            if (breach is not null)
            {
                doubt = _examination.OtherForms(rival).Select(trial.Run).FirstOrDefault(other => other.WasClosed) is (true, null)
                    ? Examination.Doubt(breach, _cure)
                    : throw Examination.Refusal(rival, breach.Deed, _cure);
            }
        }

        return design.With(_examination.Summary(doubt is null ? closed : null), [.. _examination.Warnings(), region, doubt]);
    }
}
