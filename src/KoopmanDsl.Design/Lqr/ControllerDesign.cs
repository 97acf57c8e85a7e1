using KoopmanDsl.Design.Lqr;

namespace KoopmanDsl.Design;

public static partial class ControllerDesign
{
    /// <summary>The uncertified baseline: LQR with weights q·I and r·I on the linear (EDMDc) model.</summary>
    /// <exception cref="KoopmanException">The data are at fault, or the model cannot be stabilised.</exception>
    public static Controller Lqr(LiftingSpec lifting, DataSet data, double q = 1, double r = 1, CancellationToken cancellation = default) =>
        new(LqrDesigner.Design(lifting, data, q, r, timeout: null, cancellation));
}
