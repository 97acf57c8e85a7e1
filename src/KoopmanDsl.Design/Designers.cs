using KoopmanDsl.Design.Lifted;
using KoopmanDsl.Design.Lqr;
using KoopmanDsl.Design.Structured;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Model.Designs;

namespace KoopmanDsl.Design;

/// <summary>The designer of each kind in <see cref="DesignKinds"/>.</summary>
internal static class Designers
{
    public static IReadOnlyList<Designer> All { get; } =
        [new StructuredDesigner(), new LiftedDesigner(), new LqrDesigner(), .. TrackingDesigner.All];

    /// <summary>A kind that is missing here can be neither designed nor compiled, so its proof cannot go unchecked.</summary>
    public static Designer Designer(this DesignDeclaration design) => All.Single(designer => designer.Kind == design.Kind);
}
