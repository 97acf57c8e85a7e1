using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design.Storage;

/// <summary>Rounds a stored design to single precision, and proves it again for the rounded numbers.</summary>
internal static class SingleDesign
{
    /// <summary>An optimal proof has no room to spare, so these shares of its claim are given up, the least first.</summary>
    private static readonly double[] Slacks = [1e-6, 1e-5, 1e-4, 1e-3];

    /// <param name="stored">A design that has passed <see cref="DesignCheck"/>, unless its kind has no proof.</param>
    /// <exception cref="KoopmanException">The proof does not hold for the rounded numbers.</exception>
    public static ReviewSheet Of(ReviewSheet stored)
    {
        var design = (DesignDeclaration)stored.File.Declaration;
        LiftingDeclaration lifting = stored.Lifting.ToSingle();
        ReviewSheet Rounded(Law law, string proven)
        {
            Paragraph note = new("Single", $"The numbers in this code are rounded to single precision{proven}.");
            CertificateParts certificate = stored.Certificate with { Paragraphs = [.. stored.Certificate.Paragraphs, note] };
            return new(stored.File, lifting, law.ToSingle(), certificate) { IsSingle = true };
        }

        if (design.Designer().ReadProof(design, stored.File) is not { } proof)
        {
            return Rounded(stored.Law, "");
        }

        const string Again = ", and the proof passed the exact check again for them";
        const string Caveat = ". No proof covers the rounding of the operating point, or that of the arithmetic in each step";
        string? failure = ProofCheck.Failure(lifting, stored.Law.ToSingle(), proof);
        return failure is null ? Rounded(stored.Law, Again + Caveat)
            : Slacks.Select(slack => proof.Weaken(stored.Law, slack))
                .FirstOrDefault(weaker => ProofCheck.Failure(lifting, weaker.Law.ToSingle(), weaker.Proof) is null) is { } weakened
                ? Rounded(weakened.Law, $"{Again}, with these figures in place of those above: {weakened.Figures}{Caveat}")
                : throw new KoopmanException(
                    Fault.Undecided,
                    $"The proof does not hold once the coefficients are rounded to single precision ({failure}). "
                    + "Export without --single, or design again with a shorter Delay or a lower Degree.");
    }
}
