using KoopmanDsl.Identification.Rivals;
using KoopmanDsl.Optimization.Matrices;
using static KoopmanDsl.Identification.Evidence.EvidenceThresholds;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>How a loop failed on a rival.</summary>
/// <param name="Rival">The rival.</param>
/// <param name="Deed">What the loop did, as a clause.</param>
/// <param name="IsGross">Whether it left its region or failed to settle. If not, V only fell too slowly at some sample.</param>
internal sealed record Breach(Rival Rival, string Deed, bool IsGross);

/// <summary>The checks of a design's assumption that can fail. A proof is exact, so a certificate is as good as these.</summary>
/// <remarks>
/// Every kind of design starts with <see cref="Of"/>, which refuses a log with no excitation. Once it has a law, it closes the loop on
/// each of the <see cref="Contenders"/>, in the way that its promise calls for, and puts <see cref="Warnings"/> in its certificate.
/// </remarks>
internal sealed class Examination
{
    private readonly Inquiry _inquiry;
    private readonly bool _isSimulated;
    private readonly bool _hasFeedback;
    private readonly Lazy<RivalSearch?> _rivals;

    private Examination(Inquiry inquiry, DataSet data, CancellationToken cancellation)
    {
        (_inquiry, _isSimulated) = (inquiry, data.IsSimulated);
        History = new(inquiry, data, cancellation);
        _hasFeedback = !_isSimulated && ExcitationCheck.FindsFeedback(History, inquiry);

        // Under feedback, a direct term would fit the controller's answer to the noise.
        _rivals =
            new(() => RivalSearch.Run(inquiry with { HasDirectTerm = inquiry.HasDirectTerm && !_hasFeedback }, History, cancellation));
    }

    public History History { get; }

    /// <summary>Null where the data are too few for any.</summary>
    public RivalSearch? Rivals => _rivals.Value;

    /// <summary>The noise and disturbances that the data show, or null where they are too few.</summary>
    public Disturbances? Disturbances => field ??= Rivals is null ? null : NoiseCheck.Unexplained(Rivals);

    /// <summary>The error for a plant that plainly does not rest at the operating point, or null.</summary>
    public KoopmanException? Offset => Rivals is null ? null : NoiseCheck.Offset(Rivals);

    /// <summary>For an inquiry with no direct term: the error for a plant that has one, or null.</summary>
    public KoopmanException? DirectTerm => Rivals is null ? null : new DirectTermCheck(Rivals).Refusal(isOpenLoop: _isSimulated);

    /// <exception cref="KoopmanException">The data do not fit the signals, or an input has no excitation.</exception>
    public static Examination Of(Inquiry inquiry, DataSet data, CancellationToken cancellation) => new(inquiry, data, cancellation);

    /// <summary>The error for a design that fails on a rival.</summary>
    /// <param name="rival">The rival.</param>
    /// <param name="breach">What the loop did on it, as a clause.</param>
    /// <param name="cure">What to declare otherwise, as a sentence.</param>
    public static KoopmanException Refusal(Rival rival, string breach, string cure) => new(
        Fault.RivalModel,
        $"A model with {rival.Name} predicts held-out stretches of the data at least as well as the design's model does, "
        + $"and in closed loop on it {breach}. So the data do not support a certificate. {cure} "
        + $"Or record a longer log, with steps that are held until the plant settles: {ExcitationCheck.Cure}.");

    /// <summary>The warning for a design that fails on one rival, and not on another that predicts nearly as well.</summary>
    public static Warning Doubt(Breach breach, string cure) => new(
        WarningKind.RivalsDisagree,
        $"Two models predict held-out stretches of the data about as well as the design's. On the one with {breach.Rival.Name}, "
        + $"{breach.Deed}, and on the other it settles. The data cannot tell which is right, so try the loop with care there. {cure} "
        + $"Or record with sharper steps around that point: {ExcitationCheck.Cure}.");

    /// <summary>The rivals with another curvature than a curved one, that predict within a tenth as well. The best is first.</summary>
    public IEnumerable<Rival> OtherForms(Rival rival) => rival.Curvature.Length == 0 ? [] : Rivals!.Ranked.Where(other =>
        other.Curvature.Length > 0 && other.Curvature != rival.Curvature && other.Error <= NearlyAsGood * rival.Error);

    /// <summary>The rivals that the data cannot tell from the best, and that predict as well as the design's model.</summary>
    /// <param name="errors">That model's RMS error in each output, one step ahead, in the user's units.</param>
    public IReadOnlyList<Rival> Contenders(IEnumerable<double> errors)
    {
        if (Rivals is null)
        {
            return [];
        }

        // A fit is flattered by its own data, and all the more by a direct term under feedback.
        double best = Rivals.Ranked.Min(rival => rival.Error), chance = 1 + (2.0 * Rivals.Windows[0].Length / Rivals.Logged.Length);
        double own = _hasFeedback && _inquiry.HasDirectTerm
            ? best
            : chance * Rival.MeanOf(errors.Zip(History.Scales[History.Inputs..], (error, scale) => error / scale));
        double enough = AsGood * chance * Math.Min(best, own);
        IEnumerable<Rival> asGood = Rivals.Ranked.Where(rival => rival.Error <= enough && IsPlausible(rival, History.Means));
        return [.. asGood.Take(best < LastDigit ? 1 : MostContenders)];
    }

    /// <summary>Whether a rival, at rest at these signals, lasts an episode. A plant that was logged with its loop open did.</summary>
    public bool IsPlausible(Rival rival, double[] signals) => _hasFeedback || rival.StepResponse(0, signals)
        .Take((int)Math.Min(1000, 5 * rival.Memory.TimeConstants.LastOrDefault()))
        .All(outputs => VectorOps.Norm(outputs) < Diverged);

    /// <summary>Tests data that are declared exact, and returns any doubt that remains. A simulation is known to have no noise.</summary>
    /// <exception cref="KoopmanException">They hold an offset or noise.</exception>
    public Warning? RequireExact() =>
        Offset is { } offset ? throw offset : Rivals is null || _isSimulated ? null : NoiseCheck.RequireNone(Rivals);

    /// <summary>The one warning that needs no rival, for a design that promises nothing.</summary>
    public IEnumerable<Warning> LevelWarnings() => CoverageCheck.InputLevels(History, _inquiry.Commanded);

    /// <summary>What the experiment left unshown.</summary>
    public IEnumerable<Warning> Warnings()
    {
        // An exact model has the static gain right, however short its data.
        Warning? length = _isSimulated ? null
            : Rivals is null ? CoverageCheck.TooFewForRivals(History)
            : Rivals.Ranked[0].Error < LastDigit ? null
            : Witnesses(Rivals).Select(rival => CoverageCheck.Length(rival, _inquiry.Commanded)).FirstOrDefault(found => found is not null);
        return LevelWarnings().Append(length).OfType<Warning>();
    }

    /// <summary>What the check of the inputs found, in words.</summary>
    public string Excitation => _isSimulated ? "" : _hasFeedback
        ? "The inputs hold an excitation that the readings do not explain, and that moves the outputs. "
        : "The inputs do not follow from the readings. ";

    /// <summary>The checks that were passed, in words.</summary>
    /// <param name="contenders">How many rivals the loop settled on, or null where it did not on all.</param>
    public string Summary(int? contenders) => Excitation
        + (Rivals is null || contenders is null ? "" : Invariant($"Of {Rivals.Ranked.Count} other models, ") + contenders switch
        {
            0 => "none that can stand in for the plant predicts held-out stretches as well as this one.",
            1 => "the best predicts held-out stretches at least as well as this one, and the loop settled on it as promised.",
            _ => Invariant($"the best {contenders} predict held-out stretches at least as well as this one, ")
                + "and the loop settled on each as promised.",
        });

    /// <summary>Who judges the log's length: the best rival, those as good that find another gain, and perhaps a linear one.</summary>
    /// <remarks>A curved model's long step leaves the data, so it may settle though the slow mode that it has found does not.</remarks>
    private IEnumerable<Rival> Witnesses(RivalSearch rivals)
    {
        Rival best = rivals.Ranked[0];
        bool mayHideMode = best.Degree > 1 && best.RemembersMore(_inquiry.Delay);

        // A slow term that explains nothing beyond the window has a gain by chance.
        double enough = Math.Min(NearlyAsGood * best.Error, rivals.OnTheWindow.Error / NearlyAsGood);
        IEnumerable<Rival> dissenters =
            rivals.Ranked.Skip(1).Where(rival => rival.Error <= enough && CoverageCheck.GainsDiffer(best, rival, _inquiry.Commanded));
        return rivals.Ranked.Where(rival => mayHideMode && rival.Degree == 1).Take(1).Prepend(best).Concat(dissenters);
    }
}
