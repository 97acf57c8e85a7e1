using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Tests.Generated;

/// <summary>The window's rules, on u = 4 − (y₋₁ − 1) − (y₋₂ − 1)/2 with V = ‖ξ‖²/16. It has no model, and no wild reading.</summary>
public class ControllerTests
{
    private const string Source = """
        [KoopmanSystem, Input("u", 0, 10, Nominal = 4)]
        [Output("y", -9, 9, Nominal = 1, ValidMin = double.MinValue, ValidMax = double.MaxValue)]
        static partial class Plant;
        [Lifting(typeof(Plant), Delay = 2), CsvData("log.csv")] static partial class Model;
        [SosDesign(typeof(Model))] partial struct Regulator { public int Mine { get; set; } }
        """;

    private static readonly ControlLaw Linear =
        new(
            false,
            [[0.25], [0, 0.25], [0, 0, 0.25], [0, 0, 0, 0.25]],
            [(-0.5 * Polynomial.Variable(2)) + (-1 * Polynomial.Variable(3))],
            null);

    private static readonly Workbench Project = Workbench.Built(Source, new() { Law = Linear }).Clean();

    private readonly CompiledType _regulator = Project.Type("Regulator");

    private bool IsCertified => _regulator.Get<bool>("IsCertified");

    [Fact]
    public void Step_commands_from_the_past_and_then_records() => Assert.Equal([4, 2, 4, 4.5], new[] { 3, 0, 1, 1.0 }.Select(Step));

    [Fact]
    public void Command_leaves_the_window_alone_and_record_takes_the_applied_input()
    {
        _regulator.Method<Recorder>("Record")([7], [2]);
        double[] command = new double[1];
        _regulator.Method<Action<Span<double>>>("Command")(command);

        Assert.Equal((3, 3), (command[0], Command()));
        Assert.Equal((9 + 1) / 16.0, _regulator.Get<double>("Level"));
    }

    [Theory]
    [InlineData(100, 0)]
    [InlineData(-100, 10)]
    [InlineData(double.MaxValue, 0)]
    public void The_command_is_clamped_and_the_law_is_not(double reading, double command)
    {
        Record(4, reading);

        Assert.Equal(command, Command());
        Assert.Equal([5 - reading], _regulator.Call("Law", [4, 4, 1, reading], 1));
    }

    [Fact]
    public void A_law_that_is_not_a_number_commands_the_nominal_input()
    {
        CompiledType regulator =
            Workbench.Built(Source, new() { Law = Linear with { Denominator = Polynomial.Variable(0) } }).Type("Regulator");

        Assert.Equal([double.NaN], regulator.Call("Law", [4, 4, 1, 1], 1));
        Assert.Equal(4, regulator.Method<Func<double>>("Command")());
    }

    [Theory]
    [InlineData(4, double.NaN)]
    [InlineData(4, double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, 2)]
    public void A_bad_value_is_replaced_by_the_last_good_one_and_clears_the_flag_until_it_has_left(double u, double y)
    {
        Record(4, 0);
        Record(4, 2);
        Assert.True(IsCertified);

        Record(u, y);
        Assert.Equal((2.5, 2 / 16.0, false), (Command(), _regulator.Get<double>("Level"), IsCertified));
        Record(4, 1);
        Assert.False(IsCertified);
        Record(4, 1);
        Assert.True(IsCertified);
    }

    [Fact]
    public void The_flag_needs_a_filled_window_inside_the_region()
    {
        bool After(double y)
        {
            Record(4, y);
            return IsCertified;
        }

        Assert.False(IsCertified);
        Assert.Equal([false, true, true, false], new[] { 1, 1, 5, 1.001 }.Select(After));
        _regulator.Method<Action>("Reset")();
        Assert.Equal((0, 4, false), (_regulator.Get<double>("Level"), Command(), IsCertified));
        Assert.Equal([false, true], new[] { 1, 1.0 }.Select(After));
    }

    [Theory]
    [InlineData("SosDesign")]
    [InlineData("LqrDesign")]
    public void A_refuted_bound_or_an_lqr_design_is_never_certified(string design)
    {
        MadeUpFiles files =
            new() { Certificate = new("Refuted.") { IsVerified = true, IsBoundRefuted = true, RefutationRatio = double.PositiveInfinity } };
        CompiledType regulator = Workbench.Built(Source.Replace("SosDesign", design), files).Clean().Type("Regulator");
        regulator.Method<Recorder>("Record")([4], [1]);
        regulator.Method<Recorder>("Record")([4], [1]);

        Assert.Equal((0, false), (regulator.Get<double>("Level"), regulator.Get<bool>("IsCertified")));
    }

    [Fact]
    public void The_certificate_is_the_stored_one()
    {
        Certificate c = _regulator.Get<Certificate>("Certificate");
        Assert.Equal(
            (true, false, 0.5, 0.9, 0.25, 0.125, "Made up for a test.\nProven    It \"proves\" nothing."),
            (c.IsVerified, c.IsBoundRefuted, c.RefutationRatio, c.DecayRate, c.UltimateLevel, c.Coverage, $"{c}"));
    }

    [Fact]
    public void A_span_of_the_wrong_length_throws_and_leaves_the_window_as_it_was()
    {
        Assert.Throws<ArgumentException>("u", () => _regulator.Call("Step", [5], 2));
        Assert.Throws<ArgumentException>("y", () => _regulator.Method<SpanStep>("Step")([5, 5]));
        Assert.Equal(0, _regulator.Get<double>("Level"));
    }

    private double Step(double y) => _regulator.Method<Func<double, double>>("Step")(y);

    private double Command() => _regulator.Method<Func<double>>("Command")();

    private void Record(double u, double y) => _regulator.Method<Action<double, double>>("Record")(u, y);
}
