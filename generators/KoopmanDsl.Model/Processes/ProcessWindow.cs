using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Serialization;

namespace KoopmanDsl.Model.Processes;

/// <summary>What a process model and its controller remember of the signals.</summary>
/// <remarks>
/// The memory is a row of registers. First comes the window in the order of <see cref="WindowLayout"/>, then each signal's delay
/// line, oldest sample first, or its filter. At rest every register equals its signal.
/// </remarks>
/// <param name="Inputs">How many of the signals are commanded.</param>
/// <param name="Disturbances">How many follow them that are only measured. The rest are the outputs.</param>
/// <param name="Delay">L, the window's entries for each signal.</param>
/// <param name="Pole">a, of the Laguerre filter that moves the window on. At 0 it is a shift.</param>
/// <param name="Signals">The inputs, the disturbances, then the outputs.</param>
internal sealed record ProcessWindow(int Inputs, int Disturbances, int Delay, double Pole, EquatableArray<WindowSignal> Signals)
{
    public const int LongestDeadTime = 1000;

    /// <summary>The inputs and the disturbances, and so the number of the first output among the signals.</summary>
    public int Drivers => Inputs + Disturbances;

    public int Outputs => Signals.Count - Drivers;

    public WindowLayout Layout => new(Drivers, Outputs, Delay);

    public int Size => Delay * Signals.Count;

    public int Registers => LineStart(Signals.Count);

    public static ProcessWindow FromJson(Json json, int inputs, int disturbances, int outputs) => new(
        inputs,
        disturbances,
        json["delay"].AsInteger(1, Limits.Delay),
        AsPole(json["pole"]),
        [.. json["signals"].AsArray(inputs + disturbances + outputs)
            .Select((s, i) => WindowSignal.FromJson(s, i >= inputs + disturbances))]);

    public static double AsPole(Json json) =>
        json.AsNumber() is >= 0 and < 1 and var pole ? pole : throw new FormatException("the pole is not from 0 to below 1");

    public Json ToJson() =>
        Json.Object(("delay", Delay), ("pole", Pole), ("signals", Json.Array(Signals.Select((signal, i) => signal.ToJson(i >= Drivers)))));

    /// <summary>A law's window without its own filters, which is its model's.</summary>
    public ProcessWindow Unfiltered() => this with { Signals = [.. Signals.Select(signal => signal with { Filter = null })] };

    /// <summary>The window on the signals as they are, without learned curves.</summary>
    public ProcessWindow Straightened() => this with { Signals = [.. Signals.Select(signal => signal with { Curve = null })] };

    /// <summary>The register of a signal's window entry. Age 0 is the newest, which the filter feeds first.</summary>
    public int Entry(int signal, int age) => signal < Drivers
        ? ((Delay - 1 - age) * Drivers) + signal
        : (Delay * Drivers) + ((Delay - 1 - age) * Outputs) + (signal - Drivers);

    /// <summary>The register of the oldest in a signal's delay line, or of its filter, which its newest sample follows.</summary>
    public int LineStart(int signal)
    {
        int start = Size;
        for (int earlier = 0; earlier < signal; earlier++)
        {
            start += Signals[earlier].Tail;
        }

        return start;
    }

    /// <summary>A signal's window entries from the newest, then its delay line from the oldest, or its filter.</summary>
    public int[] RegistersOf(int signal) =>
        [.. Enumerable.Range(0, Delay).Select(age => Entry(signal, age)), .. Enumerable.Range(LineStart(signal), Signals[signal].Tail)];

    /// <summary>
    /// The name of each register: <c>y_1</c> is the newest of y's window, and <c>u_line1</c> the newest in u's delay line.
    /// </summary>
    public IReadOnlyList<string> Names(IReadOnlyList<SignalDeclaration> signals) =>
    [
        .. Layout.Names([.. signals.Take(Drivers).Select(s => s.Name)], [.. signals.Skip(Drivers).Select(s => s.Name)]),
        .. signals.SelectMany((signal, i) => Signals[i].Filter is null
            ? Enumerable.Range(1, Signals[i].DeadTime).Reverse().Select(age => $"{signal.Name}_line{age}")
            : [$"{signal.Name}_lagged", $"{signal.Name}_now"]),
    ];

    /// <summary>Takes in a signal's next sample, which <see cref="WindowSignal.ToWindow"/> has scaled.</summary>
    public void Push(double[] registers, int signal, double sample)
    {
        if (Signals[signal].DeadTime is > 0 and int length)
        {
            int start = LineStart(signal);
            double leaving = registers[start];
            Array.Copy(registers, start + 1, registers, start, length - 1);
            (registers[start + length - 1], sample) = (sample, leaving);
        }

        if (Signals[signal].Filter is { } filter)
        {
            int lagged = LineStart(signal), now = lagged + 1;
            (registers[lagged], registers[now]) = (registers[now] + (filter * (registers[lagged] - registers[now])), sample);
        }

        // x₁⁺ = w + a(x₁ − w) and xᵢ₊₁⁺ = xᵢ + a(xᵢ₊₁ − xᵢ⁺), which hold a constant exactly in any precision.
        (double before, double after) = (sample, sample);
        for (int age = 0, entry = Entry(signal, 0), step = signal < Drivers ? Drivers : Outputs; age < Delay; age++, entry -= step)
        {
            (before, after) = (registers[entry], before + (Pole * (registers[entry] - after)));
            registers[entry] = after;
        }
    }
}
