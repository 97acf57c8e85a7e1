using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>What is taken to be known of a plant at the first row of each episode.</summary>
internal enum StartKind
{
    /// <summary>It rests under the first inputs, or those that were declared.</summary>
    Rest,

    /// <summary>It rested under inputs that are not known.</summary>
    UnknownInput,

    /// <summary>Its slowest lag is still settling.</summary>
    Settling,

    /// <summary>It rests, but for a reading that drifts steadily.</summary>
    Drifting,

    /// <summary>Nothing.</summary>
    AnyState,
}

/// <summary>One output of a compact model, as the few parameters from which its row of the window's coefficients was made.</summary>
/// <param name="Plants">The best fit, then those at the edge of what the data allow. Each has a path for each driver.</param>
/// <param name="Start">That of the best fit.</param>
/// <param name="Noise">The sensor's standard deviation, in the window's units.</param>
/// <param name="LoadBand">The frequency below which an unmeasured load outweighs that noise, in radians a sample.</param>
/// <param name="DoubtfulInput">An input whose gain depends on what is assumed of the start, if there is one.</param>
/// <param name="MayReverse">Whether the log hints at a slow mode that turns an input's effect round.</param>
internal sealed record CompactResponse(
    EquatableArray<EquatableArray<ResponsePath>> Plants,
    StartKind Start,
    double Noise,
    double LoadBand,
    int? DoubtfulInput,
    bool MayReverse)
{
    public const int MostPlants = 64;

    public EquatableArray<ResponsePath> Best => Plants[0];

    public static CompactResponse FromJson(Json json, int inputs, int drivers)
    {
        string start = json["start"].AsString();
        if (!Enum.IsDefined(typeof(StartKind), start) || json["plants"].Items.Count is 0 or > MostPlants)
        {
            throw new FormatException($"a compact model has an unknown start, or not 1 to {MostPlants} plants");
        }

        return new(
            [.. json["plants"].Items.Select(
                EquatableArray<ResponsePath> (plant) => [.. plant.AsArray(drivers).Select(ResponsePath.FromJson)])],
            (StartKind)Enum.Parse(typeof(StartKind), start),
            json["noise"].AsNumber(),
            json["loadBand"].AsNumber(),
            json.Find("doubtfulInput")?.AsInteger(0, inputs - 1),
            json["mayReverse"].AsBoolean());
    }

    public Json ToJson() => Json.Object(
            ("start", Start.ToString()),
            ("noise", Noise),
            ("loadBand", LoadBand),
            ("mayReverse", MayReverse),
            ("plants", Json.Array(Plants.Select(plant => Json.Array(plant.Select(path => path.ToJson()))))))
        .Plus(("doubtfulInput", (double?)DoubtfulInput));
}
