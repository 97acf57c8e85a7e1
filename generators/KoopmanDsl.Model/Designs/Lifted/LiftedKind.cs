using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Lifted;

/// <summary>The paper's method of <c>[SosDesign]</c>: a program in the entries of Ψ.</summary>
internal sealed class LiftedKind() : SosKind(isPaperMethod: true)
{
    public const string PresentReadingRefusal =
        "The paper's method cannot use the present reading, since its theorem is about a window that ends one sample ago. "
        + "Remove Method or UsesPresentReading.";

    public const string LawDegreeRefusal = "The paper's method takes the degree of its law from Alpha. Remove Method or MaxLawDegree.";

    public static LiftedKind Instance { get; } = new();

    protected override SosDeclaration Parse(IDesignSource source, LiftingDeclaration lifting, double? decayRate)
    {
        if (source.Flag(PresentReadingArgument))
        {
            source.Refuse<bool>(PresentReadingArgument, PresentReadingRefusal);
        }

        if (source.Integer(LawDegreeArgument, 1) is not null)
        {
            source.Refuse<bool>(LawDegreeArgument, LawDegreeRefusal);
        }

        LiftedDeclaration defaults = new(lifting, decayRate);
        int alpha = source.Integer("Alpha", 1, Limits.Alpha) ?? defaults.Alpha;
        int beta = source.Integer("Beta", 0) ?? defaults.Beta;
        return defaults with
        {
            Alpha = alpha,
            Beta = beta <= alpha ? beta : source.Refuse<int>("Beta", $"Beta is {beta}, above Alpha = {alpha}. Lower it, or raise Alpha."),
            StateBound = source.NotNegative("StateBound") ?? defaults.StateBound,
            InputBound = source.NotNegative("InputBound") ?? defaults.InputBound,
            Radius = source.Positive("Radius"),
            MergeResiduals = source.Flag("MergeResiduals"),
            AllowRefutedBound = source.Flag("AllowRefutedBound"),
            Denominator = source.Polynomial(DenominatorAttribute, 2 * alpha, "raise Alpha"),
        };
    }

    protected override SosDeclaration Read(Json json, LiftingDeclaration lifting, double? decayRate)
    {
        int alpha = json["alpha"].AsInteger(1, Limits.Alpha);
        return new LiftedDeclaration(lifting, decayRate)
        {
            Alpha = alpha,
            Beta = json["beta"].AsInteger(0, alpha),
            StateBound = json["stateBound"].AsNumber(),
            InputBound = json["inputBound"].AsNumber(),
            Radius = json["radius"].OrNull()?.AsNumber(),
            MergeResiduals = json["mergeResiduals"].AsBoolean(),
            AllowRefutedBound = json["allowRefutedBound"].AsBoolean(),
            Denominator = json["denominator"].OrNull()?.AsPolynomial(lifting.Size, 2 * alpha),
        };
    }
}
