using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>One PID loop in the standard form: u = Kp·(b·r − y + (r − y)/(Ti·s) − Td·s/(1 + Tf·s)·y).</summary>
/// <remarks>Times are in seconds, and s is the backward difference over a sample.</remarks>
/// <param name="Input">The number of u among the inputs.</param>
/// <param name="Output">That of y among the outputs.</param>
/// <param name="Kp">In the input's unit for each of the output's. It is negative where the output falls as the input rises.</param>
/// <param name="Ti">The integral time.</param>
/// <param name="Td">The derivative time, which is 0 for a PI.</param>
/// <param name="FilterTime">Tf.</param>
/// <param name="SetPointWeight">b.</param>
internal sealed record PidLoop(int Input, int Output, double Kp, double Ti, double Td, double FilterTime, double SetPointWeight)
{
    /// <exception cref="FormatException">It is misshapen.</exception>
    public static PidLoop FromJson(Json json, int inputs, int outputs) => new(
        json["input"].AsInteger(0, inputs - 1),
        json["output"].AsInteger(0, outputs - 1),
        json["kp"].AsNumber(),
        json["ti"].AsNumber(),
        json["td"].AsNumber(),
        json["filterTime"].AsNumber(),
        json["setPointWeight"].AsNumber());

    public Json ToJson() => ToJson(Input, Output);

    /// <summary>With its signals given in another way.</summary>
    public Json ToJson(Json input, Json output) => Json.Object(
        ("input", input), ("output", output), ("kp", Kp), ("ti", Ti), ("td", Td), ("filterTime", FilterTime),
        ("setPointWeight", SetPointWeight));

    /// <summary>That of the derivative's filter.</summary>
    public double Pole(double sampleTime) => FilterTime / (FilterTime + sampleTime);

    /// <summary>Its input's row of a tracking law's [K, F], on a window whose output has that filter.</summary>
    /// <param name="window">It has no learned curve.</param>
    /// <param name="tracked">The outputs that have a set point.</param>
    /// <param name="sampleTime">In seconds.</param>
    public double[] Row(ProcessWindow window, IReadOnlyList<int> tracked, double sampleTime)
    {
        (int signal, int place) = (window.Drivers + Output, tracked.TakeWhile(output => output != Output).Count());
        double proportional = Kp * window.Signals[signal].Scale / window.Signals[Input].Scale;
        (double integral, double derivative) = (proportional * sampleTime / Ti, proportional * Td / (FilterTime + sampleTime));
        double[] row = new double[window.Registers + (2 * tracked.Count)];
        (row[window.LineStart(signal)], row[window.LineStart(signal) + 1]) = (derivative, -(proportional + derivative));
        row[window.Registers + place] = -integral;
        row[window.Registers + tracked.Count + place] = integral + (SetPointWeight * proportional);
        return row;
    }
}
