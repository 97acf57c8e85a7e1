using KoopmanDsl.Design;

namespace KoopmanDsl.Compiled.Tests;

/// <summary>A generated design's static members, with the simulated plant and the size of the data that its build used.</summary>
internal sealed record CompiledDesign(
    SosConstraints Constraints,
    Certificate Certificate,
    Action<ReadOnlySpan<double>, Span<double>> Law,
    Func<ReadOnlySpan<double>, double> LevelAt,
    int States,
    PlantStep Step,
    PlantFunction Measure,
    int Episodes)
{
    private static readonly PlantFunction Itself = (x, _, y) => x.CopyTo(y);

    public static Dictionary<string, CompiledDesign> All { get; } = new()
    {
        [nameof(DuffingRegulator)] =
            new(
                DuffingRegulator.Constraints, DuffingRegulator.Certificate, DuffingRegulator.Law, DuffingRegulator.LevelAt,
                2, Duffing.Step, Duffing.Measure, 2000),
        [nameof(PromptRegulator)] = new(
            PromptRegulator.Constraints, PromptRegulator.Certificate, PromptRegulator.Law, PromptRegulator.LevelAt,
            2, Duffing.Step, Duffing.Measure, 2000),
        [nameof(LongRegulator)] = new(
            LongRegulator.Constraints, LongRegulator.Certificate, LongRegulator.Law, LongRegulator.LevelAt,
            2, Duffing.Step, Duffing.Measure, 500),
        [nameof(SquareRegulator)] = new(
            SquareRegulator.Constraints, SquareRegulator.Certificate, SquareRegulator.Law, SquareRegulator.LevelAt,
            1, Square.Step, Itself, 500),
        [nameof(BilinearRegulator)] =
            new(
                BilinearRegulator.Constraints, BilinearRegulator.Certificate, BilinearRegulator.Law, BilinearRegulator.LevelAt,
                1, Bilinear.Step, Bilinear.Measure, 100),
        [nameof(WaveRegulator)] =
            new(WaveRegulator.Constraints, WaveRegulator.Certificate, WaveRegulator.Law, WaveRegulator.LevelAt, 1, Wave.Step, Itself, 200),
    };

    public LiftingSpec Lifting => Constraints.Spec.Lifting;

    public PlantEquations Plant =>
        new([.. Enumerable.Range(0, States).Select(i => new Signal($"x{i}", -1, 1))], Lifting.Inputs, Lifting.Outputs, Step, Measure);

    public DataSet Data(int seed) => Plant.Simulate(Episodes, Lifting.Delay + 1, seed);
}
