using KoopmanDsl.Model.Declarations;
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
    /// <summary>The name under which loops are stored: in a PID's law, and beside any other tracking law as its rival.</summary>
    public const string Member = "pid";

    public const string Equation = "u = Kp·(b·r − y + (r − y)/(Ti·s) − Td·s/(1 + Tf·s)·y)";

    /// <summary>No number of a stored loop is larger, and no gain or integral time smaller than its reciprocal.</summary>
    private const double Largest = 1e100;

    private bool IsInRange => new[] { Math.Abs(Kp), Ti }.All(x => x is >= 1 / Largest and <= Largest)
        && new[] { Td, FilterTime }.All(time => time is >= 0 and <= Largest) && SetPointWeight is >= 0 and <= 1;

    /// <summary>None, or one for each of a law's set points.</summary>
    /// <exception cref="FormatException">They are misshapen.</exception>
    public static PidLoop[] AllFromJson(Json json, TrackingLaw law)
    {
        PidLoop[] loops = [.. json.Items.Select(loop => new PidLoop(
            loop["input"].AsInteger(0, law.Window.Inputs - 1),
            loop["output"].AsInteger(0, law.Window.Outputs - 1),
            loop["kp"].AsNumber(),
            loop["ti"].AsNumber(),
            loop["td"].AsNumber(),
            loop["filterTime"].AsNumber(),
            loop["setPointWeight"].AsNumber()))];
        bool isPaired = loops.Select(loop => loop.Output).SequenceEqual(law.Tracked.Select(tracked => tracked.Output))
            && loops.Select(loop => loop.Input).Distinct().Count() == loops.Length;
        return loops.Length == 0 || (isPaired && loops.All(loop => loop.IsInRange))
            ? loops
            : throw new FormatException("the PID's settings are out of range, or its loops are not paired");
    }

    public static Json ToJson(IEnumerable<PidLoop> loops) => Json.Array(loops.Select(loop => loop.ToJson(loop.Input, loop.Output)));

    /// <summary>The settings as a phrase.</summary>
    /// <param name="lifting">It names the signals.</param>
    /// <param name="unit">Of the times, with its leading space.</param>
    public string Describe(LiftingDeclaration lifting, string unit) =>
        FormattableString.Invariant($"{lifting.Inputs[Input].Name} holds {lifting.Outputs[Output].Name} with Kp = {Kp}, Ti = {Ti}{unit}, ")
        + (Td == 0 ? "no derivative" : FormattableString.Invariant($"Td = {Td}{unit}, Tf = {FilterTime}{unit}"))
        + FormattableString.Invariant($" and b = {SetPointWeight}");

    /// <summary>With its signals given by their numbers or by their names.</summary>
    public Json ToJson(Json input, Json output) => Json.Object(
        ("input", input), ("output", output), ("kp", Kp), ("ti", Ti), ("td", Td), ("filterTime", FilterTime),
        ("setPointWeight", SetPointWeight));

    /// <summary>That of the derivative's filter.</summary>
    public double Pole(double sampleTime) => FilterTime / (FilterTime + sampleTime);

    /// <summary>Its input's row of a tracking law's [K, F], on a window whose output has that filter.</summary>
    /// <param name="window">The gain is taken to be that between its learned curves, if it has any.</param>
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
