using System.Text.Json;
using KoopmanDsl.Design.Tracking;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What <c>tune</c> prints of the best PID, and of the full law beside it.</summary>
internal sealed class PidSummary(StoredFile file)
{
    private readonly IReadOnlyList<PidLoop> _loops = Comparison.SettingsIn(file);

    private LiftingDeclaration Lifting => ((TrackingDeclaration)file.Declaration).Lifting;

    public void Write(Utf8JsonWriter json)
    {
        IEnumerable<Json> loops = _loops.Select(loop => loop.ToJson(Lifting.Inputs[loop.Input].Name, Lifting.Outputs[loop.Output].Name));
        Json shares = Shares() is var (all, setPoints, loads)
            ? Json.Object(("all", all), ("setPoints", setPoints), ("loads", loads))
            : Json.Null;
        foreach ((string name, Json value) in new[] { (PidLoop.Member, Json.Array(loops)), ("errorOverPid", shares) })
        {
            json.WritePropertyName(name);
            json.WriteRawValue(value.ToString());
        }
    }

    /// <summary>Nothing for a PID design, whose certificate has its settings.</summary>
    public IEnumerable<string> Lines()
    {
        if (file.Declaration is PidDeclaration)
        {
            yield break;
        }

        yield return "";
        if (_loops.Count == 0)
        {
            yield return "No PID was found that holds this plant within the same limits.";
            yield break;
        }

        yield return $"The best PID under the same limits, in the standard form {PidLoop.Equation}:";
        foreach (PidLoop loop in _loops)
        {
            yield return $"  {loop.Describe(Lifting, Lifting.System.SampleTime is null ? " samples" : " s")}";
        }

        string gain = Shares() is var (all, setPoints, loads) && double.IsFinite(all + setPoints + loads) && all > 0
            ? Invariant($"On the model, this controller has {setPoints:F2} of its error after set points, and {loads:F2} after loads. ")
            : "";
        yield return gain + "To have the PID proven and stored, add --pid.";
    }

    /// <summary>The law's errors over the PID's, on the programme of the report.</summary>
    private (double All, double SetPoints, double Loads)? Shares()
    {
        if (_loops.Count == 0 || file.Declaration is PidDeclaration)
        {
            return null;
        }

        return Comparison.Of(file, ProcessView.In(file, Lifting), Excerpt.In(file, Lifting, true)) is { Own: var own, Pid: { } pid }
            ? (own.Error / pid.Error, own.AfterSetPoints / pid.AfterSetPoints, own.AfterLoads / pid.AfterLoads)
            : null;
    }
}
