using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>The entries of the window, called s, in which a process model may be nonlinear.</summary>
internal enum NonlinearIn
{
    /// <summary>The newest entry of each output.</summary>
    Outputs,

    /// <summary>The newest entry of each input and disturbance.</summary>
    Inputs,

    /// <summary>The newest entry of every signal.</summary>
    Signals,

    /// <summary>Every entry.</summary>
    Window,
}

/// <summary>Which terms a process model was free to use, beside a constant, the window and the custom observables.</summary>
/// <param name="Variables">s.</param>
/// <param name="Degree">The monomials of s go up to this degree.</param>
/// <param name="CrossDegree">Those up to this degree, which is lower, also multiply each other entry of the window.</param>
internal sealed record ProcessDictionary(NonlinearIn Variables, int Degree, int CrossDegree)
{
    public static ProcessDictionary Linear { get; } = new(NonlinearIn.Outputs, 1, 0);

    public static ProcessDictionary FromJson(Json json)
    {
        string name = json["variables"].AsString();
        int degree = json["degree"].AsInteger(1, Limits.Degree);
        return Enum.TryParse(name, out NonlinearIn variables) && Enum.IsDefined(typeof(NonlinearIn), name)
            ? new(variables, degree, json["crossDegree"].AsInteger(0, degree - 1))
            : throw new FormatException("a dictionary's variables are of an unknown kind");
    }

    public Json ToJson() => Json.Object(("variables", Variables.ToString()), ("degree", Degree), ("crossDegree", CrossDegree));
}
