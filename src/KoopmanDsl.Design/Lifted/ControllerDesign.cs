using KoopmanDsl.Design.Lifted;

namespace KoopmanDsl.Design;

public static partial class ControllerDesign
{
    /// <summary>The optimal ρ of the paper's full program, with 10⁻³·I ⪯ P ⪯ I. It is the solver's figure, and no certificate.</summary>
    /// <exception cref="KoopmanException">The data are at fault, the program is too large, or the solver reached no optimum.</exception>
    public static double OptimalRho(
        DesignSpec spec, DataSet data, DesignOptions? options = null, CancellationToken cancellation = default) =>
        DesignSession.Run(options, null, session => LiftedDesigner.OptimalRho(spec, data, session), cancellation);
}
