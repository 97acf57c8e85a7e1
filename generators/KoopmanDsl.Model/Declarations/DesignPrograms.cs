using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Model.Declarations;

/// <summary>The SOS programs of a declaration. They depend on its sizes and never on its data.</summary>
internal static class DesignPrograms
{
    /// <summary>Why the design is too large to solve, or null. It builds nothing.</summary>
    public static string? Refusal(this SosDesignDeclaration design) =>
        design.IsLifted ? Lifted(design).Refusal() : Structured(design).Refusal();

    /// <summary>Every program that the design may solve.</summary>
    public static IEnumerable<SosProgram> Programs(this SosDesignDeclaration design) => design.IsLifted
        ? Lifted(design).Forms.Select(form => LiftedProgram.Build(Lifted(design), form))
        : Structured(design).Variants().Select(StructuredProgram.Build);

    private static StructuredShape Structured(SosDesignDeclaration design) =>
        new(design.Lifting.Layout, design.Lifting.Degree, !design.Lifting.IsLinear);

    private static LiftedShape Lifted(SosDesignDeclaration design)
    {
        LiftingDeclaration lifting = design.Lifting;
        return new(
            lifting.Size,
            lifting.Inputs.Count,
            design.Alpha,
            design.Beta,
            design.Radius is not null,
            ResidualChannel.For(design.StateBound, design.InputBound, lifting.DeclaresNoise, design.MergeResiduals),
            design.Denominator);
    }
}
