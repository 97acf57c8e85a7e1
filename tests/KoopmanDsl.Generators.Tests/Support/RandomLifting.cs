using KoopmanDsl.Generators.Pipeline;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>The source of a system and a lifting named Model, of given sizes, with what a test needs to check it.</summary>
internal sealed record RandomLifting(int Inputs, int Outputs, int Delay, int Degree)
{
    public bool IsLinear { get; init; }

    public bool IsState { get; init; }

    public bool HasObservable { get; init; }

    public double[] InputNominal => [.. Enumerable.Range(0, Inputs).Select(i => 0.25 * (i % 3))];

    public double[] OutputNominal => [.. Enumerable.Range(0, Outputs).Select(i => i % 2 == 0 ? -0.5 : 0)];

    public double[] Nominal => IsState ? OutputNominal : [.. Repeat(InputNominal), .. Repeat(OutputNominal)];

    public string Source
    {
        get
        {
            string newest = IsState ? "y0" : "y0_1";
            IEnumerable<string> signals =
                InputNominal.Select((nominal, i) => FormattableString.Invariant($"[Input(\"u{i}\", -1, 1, Nominal = {nominal})]"))
                .Concat(OutputNominal.Select((nominal, i) =>
                    FormattableString.Invariant($"[{(IsState ? "State" : "Output")}(\"y{i}\", -2, 2, Nominal = {nominal})]")));
            return $$"""
                [KoopmanSystem] {{string.Concat(signals)}} static partial class Plant;
                [Lifting(typeof(Plant), Degree = {{Degree}}, Model = SurrogateModel.{{(IsLinear ? "Linear" : "Bilinear")}},
                    {{(IsState ? "Coordinates = Coordinates.State" : $"Delay = {Delay}")}}), CsvData("log.csv")]
                static partial class Model
                {
                    {{(HasObservable ? $"[Observable] static double Wave(double {newest}) => Math.Sin({newest} + 0.5);" : "")}}
                }

                """;
        }
    }

    public static RandomLifting Draw(Random random, int fewestInputs)
    {
        RandomLifting lifting = new(random.Next(fewestInputs, 4), random.Next(1, 4), random.Next(1, 5), random.Next(1, 5))
        {
            IsLinear = random.Next(3) == 0,
            IsState = random.Next(4) == 0,
            HasObservable = random.Next(2) == 0,
        };
        return Plain.Monomials(lifting.Nominal, lifting.Degree).Length <= 200 ? lifting : Draw(random, fewestInputs);
    }

    public double[] Lift(double[] xi) =>
        [.. Plain.Monomials(xi.Minus(Nominal), Degree), .. HasObservable ? new[] { Math.Sin(xi[^Outputs] + 0.5) } : []];

    public double[] Shift(double[] xi, double[] u, double[] y) =>
        IsState ? y : [.. xi[Inputs..(Inputs * Delay)], .. u, .. xi[((Inputs * Delay) + Outputs)..], .. y];

    private IEnumerable<double> Repeat(double[] sample) => Enumerable.Repeat(sample, Delay).SelectMany(values => values);
}
