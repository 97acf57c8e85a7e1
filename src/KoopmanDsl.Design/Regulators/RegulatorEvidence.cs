using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Model.Designs.Regulators;

namespace KoopmanDsl.Design.Regulators;

/// <summary>Puts a regulator of any kind through the checks of its data. They are read when they are first needed.</summary>
internal sealed class RegulatorEvidence(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
{
    private const int MostWindows = 20_000;

    private Samples? _smallSignals;

    /// <exception cref="KoopmanException">An input has no excitation.</exception>
    public Examination Examination => field ??= Examination.Of(Inquiry.Of(lifting), data, cancellation);

    /// <summary>Closes the loop on the rivals that predict as well as a model.</summary>
    /// <param name="design">A design with a guarantee.</param>
    /// <param name="model">The model that it was made for.</param>
    /// <param name="visited">Receives what the rivals did inside the region.</param>
    /// <returns>The worst breach, and how many rivals were tried: null where the data have no window to start from.</returns>
    public (Breach? Breach, int? Rivals) Try(DesignResult design, IFittedModel model, Samples? visited = null)
    {
        IReadOnlyList<Rival> rivals = Examination.Contenders(Errors(model));
        if (rivals.Count == 0)
        {
            return (null, 0);
        }

        var trial = new RegulatorTrial(Examination.Rivals!, lifting, new(design), visited);
        return trial.Inside.Length == 0 ? (null, null) : (trial.Run(rivals, cancellation), rivals.Count);
    }

    /// <summary>How the best rival answers windows like the data's, but tiny. Null where none predicts as well as a model.</summary>
    /// <param name="errors">That model's RMS error in each output.</param>
    public Samples? SmallSignals(IEnumerable<double> errors) =>
        Examination.Contenders(errors).Count > 0 ? _smallSignals ??= SmallSignal.Samples(Examination.Rivals!, lifting) : null;

    /// <summary>The design, with what the checks found in its certificate.</summary>
    /// <exception cref="KoopmanException">The data do not support its promise.</exception>
    public DesignResult Conclude(DesignResult design, IFittedModel model)
    {
        if (!design.Certificate.IsGuarantee)
        {
            return design.With("", Examination.LevelWarnings());
        }

        List<Warning?> warnings = [.. Examination.Warnings()];

        // An ultimate level allows for an offset. A promise to converge, or to do so while no noise acts, does not.
        warnings.Add(design.Certificate.UltimateLevel == 0 ? Examination.RequireExact()
            : Examination.Offset is not { } offset ? null
            : design.Certificate.UltimateLevel is null ? throw offset
            : new(WarningKind.NotAnEquilibrium, offset.Message));
        (Breach? breach, int? rivals) = Try(design, model);
        if (breach is { IsGross: true })
        {
            throw Refusal(breach);
        }

        double[] reach = ((ControlLaw)design.Law).Reach(lifting);
        warnings.Add(CoverageCheck.Region(
            Examination.History,
            lifting.Outputs.Select((output, i) => (i, output.Nominal - reach[i], output.Nominal + reach[i])),
            holdsData: design.Certificate.Coverage > 0));
        string summary = breach is null
            ? Examination.Summary(rivals)
            : $"{Examination.Summary(null)}On a model with {breach.Rival.Name}, which predicts as well, the loop settles, "
                + $"but {breach.Deed}.";
        return design.With(summary, warnings).WithFlaws(data.GetWarnings(cancellation));
    }

    public KoopmanException Refusal(Breach breach) => Examination.Refusal(
        breach.Rival,
        breach.Deed,
        breach.Rival.RemembersMore(lifting.Layout().OutputDelay) && !lifting.Layout().IsState
            ? "Raise Delay, so that the window holds what that model remembers, and keep fewer samples if the mode is slow."
            : "Try another Degree, or narrow the ranges of the outputs.");

    /// <summary>The RMS error of each output, one step ahead.</summary>
    private IEnumerable<double> Errors(IFittedModel model)
    {
        double[] squares = new double[lifting.Outputs.Count], predicted = new double[squares.Length];
        ModelRun run = model.Start();
        (int seen, int counted, int stride) = (0, 0, 1 + (Examination.History.Rows / MostWindows));
        void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
        {
            if (seen++ % stride == 0)
            {
                counted++;
                run(window, input, isFree: false, predicted);
                for (int i = 0; i < squares.Length; i++)
                {
                    squares[i] += Math.Pow(output[i] - predicted[i], 2);
                }
            }
        }

        DelayEmbedding.Visit(lifting, data, Add, cancellation);
        return squares.Select(sum => Math.Sqrt(sum / counted));
    }
}
