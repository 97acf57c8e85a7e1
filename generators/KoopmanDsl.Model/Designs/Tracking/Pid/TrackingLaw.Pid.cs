using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Designs.Tracking;

internal sealed partial record TrackingLaw
{
    /// <summary>The settings whose gains these are: one loop for each set point. Empty unless the law is a PID.</summary>
    public EquatableArray<PidLoop> Pid { get; init; }

    /// <summary>These loops in the place of the law's gains and filters. An input that has no loop stays where it is.</summary>
    /// <param name="loops">One for each set point, in their order.</param>
    /// <param name="sampleTime">In seconds.</param>
    public TrackingLaw AsPid(IReadOnlyList<PidLoop> loops, double sampleTime)
    {
        double? Pole(int signal) => loops.FirstOrDefault(loop => Window.Drivers + loop.Output == signal)?.Pole(sampleTime);
        ProcessWindow window = Window with { Signals = [.. Window.Signals.Select((signal, i) => signal with { Filter = Pole(i) })] };
        (int[] tracked, int states) = ([.. loops.Select(loop => loop.Output)], window.Registers + loops.Count);
        double[][] rows = [.. Actuators.Select((_, input) =>
            loops.FirstOrDefault(loop => loop.Input == input)?.Row(window, tracked, sampleTime) ?? new double[states + loops.Count])];
        static EquatableArray<Polynomial> Constants(IEnumerable<double> row) => [.. row.Select(Polynomial.Constant)];
        return this with
        {
            Window = window,
            Gains = [.. rows.Select(row => Constants(row.Take(states)))],
            Feedforward = [.. rows.Select(row => Constants(row.Skip(states)))],
            Conditioning = [.. loops.Select((loop, j) => Constants(rows.Select((row, i) => i == loop.Input ? 1 / row[states + j] : 0)))],
            Pid = [.. loops],
            Spare = SpareInputs.None,
            Layer = null,
        };
    }
}
