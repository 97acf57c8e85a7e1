using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Text;

namespace KoopmanDsl.Model.Designs;

/// <summary>One topic of a certificate.</summary>
internal sealed record Paragraph(string Heading, string Text)
{
    public const string Assumes = "Assumes", Evidence = "Evidence", Warning = "Warning";

    public const string Plant = "Plant", Trust = "Trust", Next = "Next";

    /// <summary>Whether it tells what the guarantee rests on, and not what it is.</summary>
    public bool IsAssumption => Heading is Assumes or Evidence;
}

/// <summary>A certificate. The public <c>Certificate</c>, the report and the head of generated code are all made from it.</summary>
/// <param name="Verdict">One sentence.</param>
/// <param name="Paragraphs">What is proven, where, under which assumption, and on what evidence.</param>
internal sealed record CertificateParts(string Verdict, params EquatableArray<Paragraph> Paragraphs)
{
    private const int Indent = 10, Width = 110;

    public bool IsVerified { get; init; }

    public bool IsBoundRefuted { get; init; }

    public double RefutationRatio { get; init; }

    public double DecayRate { get; init; } = 1;

    public double? UltimateLevel { get; init; }

    public double Coverage { get; init; }

    public bool IsGuarantee => IsVerified && !IsBoundRefuted;

    public static CertificateParts FromJson(Json json) => new(
        json["verdict"].AsString(), [.. json["paragraphs"].Items.Select(p => new Paragraph(p["heading"].AsString(), p["text"].AsString()))])
    {
        IsVerified = json["isVerified"].AsBoolean(),
        IsBoundRefuted = json["isBoundRefuted"].AsBoolean(),
        RefutationRatio = json["refutationRatio"].AsExtendedNumber(),
        DecayRate = json["decayRate"].AsNumber(),
        UltimateLevel = json["ultimateLevel"].OrNull()?.AsNumber(),
        Coverage = json["coverage"].AsNumber(),
    };

    public Json ToJson() => Json.Object(
        ("isVerified", IsVerified),
        ("isBoundRefuted", IsBoundRefuted),
        ("refutationRatio", RefutationRatio),
        ("decayRate", DecayRate),
        ("ultimateLevel", UltimateLevel),
        ("coverage", Coverage),
        ("verdict", Verdict),
        ("paragraphs", Json.Array(Paragraphs.Select(paragraph => Json.Object(("heading", paragraph.Heading), ("text", paragraph.Text))))));

    /// <summary>The verdict on a line of its own, then each paragraph wrapped beside its heading.</summary>
    public IEnumerable<string> Lines() =>
        Paragraphs.SelectMany(paragraph => Wrapping.Beside(paragraph.Heading, Indent, Wrapping.Words(paragraph.Text), Width))
            .Prepend(Verdict);

    public override string ToString() => string.Join("\n", Lines());
}
