using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>The design that follows set points.</summary>
internal class TrackingKind(string attribute, string storedName) : DesignKind(attribute, storedName)
{
    public static TrackingKind Instance { get; } = new("TrackingDesign", "tracking");

    public override bool HasProof => true;

    public override bool UsesProcessModel => true;

    public override string Description => "a tracking design";

    public override IReadOnlyList<string> Honoured => ["Rate", "Prefer", "KeepAbove", "KeepBelow"];

    public override DesignDeclaration Parse(IDesignSource source, LiftingDeclaration lifting)
    {
        TrackingDeclaration defaults = new(lifting);
        string[] outputs = [.. lifting.Outputs.Select(output => output.Name)];
        IReadOnlyList<string> named = source.Texts("Controlled") ?? outputs;
        EquatableArray<int> controlled = [.. Enumerable.Range(0, outputs.Length).Where(output => named.Contains(outputs[output]))];
        if (named.Count == 0 || named.Except(outputs).Any())
        {
            source.Refuse<string>("Controlled", $"Controlled must name one or more of the outputs: {string.Join(", ", outputs)}.");
        }
        else if (lifting.Inputs.Count > 0 && TrackingDeclaration.Shortage(controlled.Count, lifting.Inputs.Count) is { } shortage)
        {
            source.Refuse<string>("lifting", shortage);
        }

        int preview = source.Integer("Preview", 0) ?? 0;
        if (Instance == this && TrackingDeclaration.LayerMistake(lifting, controlled.Count, preview) is var (argument, mistake))
        {
            source.Refuse<string>(argument, mistake);
        }

        return defaults with
        {
            MaxSensitivity = source.Number("MaxSensitivity", peak => peak is > 1 and <= 100, "a number above 1; 1.2 to 2 is usual")
                ?? defaults.MaxSensitivity,
            InputNoise = source.Number("InputNoise", share => share is > 0 and <= 1, "a share of an input's range, above 0 and at most 1")
                ?? defaults.InputNoise,
            SettlingTime = source.Positive("SettlingTime"),
            Controlled = controlled,
            Preview = Math.Min(preview, PredictiveLayer.MostSetPoints),
        };
    }

    public override DesignDeclaration Read(Json json, LiftingDeclaration lifting) => new TrackingDeclaration(lifting)
    {
        MaxSensitivity = json["maxSensitivity"].AsNumber(),
        InputNoise = json["inputNoise"].AsNumber(),
        SettlingTime = json["settlingTime"].OrNull()?.AsNumber(),
        Controlled = [.. json["controlled"].Items.Select(output => output.AsInteger(0, lifting.Outputs.Count - 1))],
        Preview = json.Find("preview")?.AsInteger(1, PredictiveLayer.MostSetPoints) ?? 0,
    };
}
