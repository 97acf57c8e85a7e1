using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>The tracking design whose law is a PID loop for each set point.</summary>
internal sealed class PidKind() : TrackingKind("PidDesign", "pid")
{
    public static new PidKind Instance { get; } = new();

    public override string Description => "a PID design";

    public override IReadOnlyList<string> Honoured => ["Rate"];

    public override DesignDeclaration Parse(IDesignSource source, LiftingDeclaration lifting)
    {
        source.Ignore($"in {Description}", nameof(TrackingDeclaration.Preview));
        return new PidDeclaration((TrackingDeclaration)base.Parse(source, lifting), source.Flag(nameof(PidDeclaration.NoDerivative)));
    }

    public override DesignDeclaration Read(Json json, LiftingDeclaration lifting) =>
        new PidDeclaration((TrackingDeclaration)base.Read(json, lifting), json["noDerivative"].AsBoolean());
}
