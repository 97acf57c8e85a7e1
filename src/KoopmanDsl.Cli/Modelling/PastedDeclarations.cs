using System.Text;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Writes the C# that declares what a search found.</summary>
internal sealed class PastedDeclarations(TrainingData training)
{
    /// <summary>The best predictor and, if there is a certified lifting, a design on it.</summary>
    public string Write(LiftingSpec best, LiftingSpec? certified)
    {
        LiftingDeclaration model = Declare(best);
        var code = new StringBuilder("using KoopmanDsl;\n\n");
        code.Append("// The ranges are those of the data. Make them the limits of the plant.\n");
        code.Append(DeclarationText.System(model.System, "Plant"));
        code.Append("\n// Paths are relative to the project.\n").Append(DeclarationText.Lifting(model, "Plant", "Model"));
        if (certified is not null && certified != best)
        {
            LiftingDeclaration control = Declare(certified);
            bool sharesPlant = control.System == model.System;
            code.Append("\n// The best of the liftings that were certified.\n");
            code.Append(sharesPlant ? "" : DeclarationText.System(control.System, "ControlPlant") + "\n");
            code.Append(DeclarationText.Lifting(control, sharesPlant ? "Plant" : "ControlPlant", "ControlModel"));
        }

        string design =
            $"\n[SosDesign(typeof({(certified == best ? "Model" : "ControlModel")}))]\npublic sealed partial class Regulator;\n";
        return code.Append(certified is null ? "" : design).ToString();
    }

    private LiftingDeclaration Declare(LiftingSpec lifting)
    {
        // A 0 needs writing only where it would otherwise be chosen anew.
        IEnumerable<Signal> signals =
            lifting.Inputs.Concat(lifting.Outputs).Select(s => lifting.Automatic || s.DeadTime > 0 ? s : s with { DeadTime = null });
        LiftingDeclaration plain = training.Declare(signals, training.SampleTime);
        return plain with
        {
            Delay = lifting.Delay,
            Degree = lifting.Degree,
            Features = lifting.Features(),
            IsLinear = lifting.Model == SurrogateModel.Linear,
            Ridge = lifting.Ridge,
            Terms = lifting.Terms,
            Horizon = lifting.Horizon,
            Pole = lifting.Automatic || lifting.Pole > 0 ? lifting.Pole : null,
            Automatic = lifting.Automatic ? (lifting.IsDelayFixed, lifting.IsDegreeFixed) : null,
            Logs = lifting.Automatic ? plain.Logs : [.. plain.Logs.Select(log => log with { Before = [] })],
        };
    }
}
