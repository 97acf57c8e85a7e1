using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Lqr;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Designs.Tracking;

namespace KoopmanDsl.Model.Designs;

/// <summary>Every kind of design. The parser, the stored format and the generator know them from this list alone.</summary>
internal static class DesignKinds
{
    // What one kind's advice says when another would serve better.
    public const string DefaultMethod = "Method = DesignMethod.Structured", PaperMethod = "Method = DesignMethod.Lifted";

    public const string ProcessDesign = "[TrackingDesign]";

    public static IReadOnlyList<DesignKind> All { get; } =
        [StructuredKind.Instance, LiftedKind.Instance, LqrKind.Instance, TrackingKind.Instance, PidKind.Instance];

    public static IReadOnlyList<string> Attributes { get; } = [.. All.Select(kind => kind.Attribute).Distinct()];
}
