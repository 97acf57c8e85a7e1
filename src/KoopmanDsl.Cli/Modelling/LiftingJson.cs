using System.Text.Json;
using KoopmanDsl.Identification.Search;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>Writes the parts of a lifting under the names of their flags.</summary>
internal static class LiftingJson
{
    public static void WriteNominal(this Utf8JsonWriter json, LiftingSpec lifting)
    {
        json.WriteStartObject("nominal");
        foreach (Signal signal in lifting.Inputs.Concat(lifting.Outputs))
        {
            json.WriteFinite(signal.Name, signal.Nominal);
        }

        json.WriteEndObject();
    }

    public static void WriteStructure(this Utf8JsonWriter json, LiftingSpec lifting, string model)
    {
        json.WriteNumber("delay", lifting.Delay);
        json.WriteNumber("degree", lifting.Degree);
        json.WriteNumber("radialBases", lifting.RadialBases);
        json.WriteNumber("fourierFeatures", lifting.FourierFeatures);
        json.WriteFinite("featureWidth", lifting.FeatureWidth);
        json.WriteString("model", model);
        json.WriteFinite("ridge", lifting.Ridge);
        json.WriteNumber("terms", lifting.Terms);
        json.WriteNumber("horizon", lifting.Horizon);
    }

    public static string Kind(this Candidate candidate) => candidate.Process is null ? candidate.Lifting.Model.Flag() : "process";

    public static string Flag(this SurrogateModel model) => model == SurrogateModel.Linear ? "linear" : "bilinear";
}
