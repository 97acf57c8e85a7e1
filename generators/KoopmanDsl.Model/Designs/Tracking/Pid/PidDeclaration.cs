using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>A <c>[PidDesign]</c>.</summary>
internal sealed record PidDeclaration : TrackingDeclaration
{
    public PidDeclaration(TrackingDeclaration limits, bool noDerivative)
        : base(limits) => NoDerivative = noDerivative;

    public bool NoDerivative { get; }

    public override DesignKind Kind => PidKind.Instance;

    public override ConstraintsShape Constraints =>
        new("PidConstraints", "PidSpec", [(nameof(NoDerivative), NoDerivative), .. base.Constraints.Members]);

    /// <summary>The proof is of the gains, and people copy the settings. So the gains must be exactly those of the settings.</summary>
    public override Law ReadLaw(Json json)
    {
        var law = (TrackingLaw)base.ReadLaw(json);
        PidLoop[] loops = PidLoop.AllFromJson(json[PidLoop.Member], law);
        if (loops.Length == 0 || (NoDerivative && loops.Any(loop => loop.Td != 0)) || law.Window.Signals.Any(s => s.Curve is not null))
        {
            throw new FormatException("the law is not the PID that is declared");
        }

        TrackingLaw pid = law.AsPid(loops, Lifting.System.SampleTime ?? 1);
        return pid with { Pid = [] } == law ? pid : throw new FormatException("the law's gains are not those of its PID settings");
    }

    protected override Json ArgumentsToJson() => base.ArgumentsToJson().Plus(("noDerivative", NoDerivative));
}
