using KoopmanDsl.Model.Designs;
using static KoopmanDsl.Design.Structured.StructuredThresholds;
using static KoopmanDsl.Verification.Bounds;

namespace KoopmanDsl.Design.Structured;

/// <summary>Tells a design that fails, or certifies little, what the present reading would give. It tries, and does not guess.</summary>
/// <remarks>The advice is no warning, since nothing about the design is in doubt and a build may treat warnings as errors.</remarks>
internal static class PresentReadingAdvice
{
    /// <param name="declared">Makes the design as it is declared.</param>
    /// <param name="trial">Makes it with the present reading.</param>
    /// <exception cref="KoopmanException">The declared design fails.</exception>
    public static DesignResult Give(Func<DesignResult> declared, Func<DesignResult> trial)
    {
        DesignResult design;
        try
        {
            design = declared();
        }
        catch (KoopmanException fault) when (fault.Fault is Fault.Infeasible or Fault.NoiseTooLarge or Fault.Undecided)
        {
            if (Attempt(trial) is not { } rescued)
            {
                throw;
            }

            throw new KoopmanException(fault.Fault, $"{fault.Message} {Describe(rescued)}", fault) { Advice = Describe(rescued) };
        }

        CertificateParts certificate = design.Certificate;
        if (certificate.Coverage >= SmallRegion || Attempt(trial) is not { } better)
        {
            return design;
        }

        bool gains = better.Certificate.Coverage >= certificate.Coverage + NotableGain && better.Warnings.Count <= design.Warnings.Count;
        Paragraph advice = new(Paragraph.Next, Describe(better));
        return gains ? design with { Certificate = certificate with { Paragraphs = [.. certificate.Paragraphs, advice] } } : design;
    }

    /// <summary>Null where the trial fails too, as it does for a plant whose output answers its input within the sample.</summary>
    private static DesignResult? Attempt(Func<DesignResult> trial)
    {
        try
        {
            return trial();
        }
        catch (KoopmanException)
        {
            return null;
        }
    }

    private static string Describe(DesignResult trial) =>
        $"With UsesPresentReading = true, the same data give a verified design{(trial.Warnings.Count > 0 ? ", with warnings," : "")} "
        + $"whose region holds {Below(100 * trial.Certificate.Coverage)}% of their windows. "
        + "Set it if your loop can apply a command as soon as it has taken its reading.";
}
