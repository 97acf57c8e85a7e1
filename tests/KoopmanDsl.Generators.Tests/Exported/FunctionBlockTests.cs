using KoopmanDsl.Generators.Tests.Support.StructuredText;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.StructuredText;

namespace KoopmanDsl.Generators.Tests.Exported;

public class FunctionBlockTests
{
    [Fact]
    public void A_caller_that_knows_only_the_released_pins_gets_the_released_commands()
    {
        StBlock block = new(FunctionBlock.Print(new(Format2Tests.Sheet("Acid"), "servo"))[0].Text, isSingle: false);

        Assert.Equal(["ph_setpoint", "ph_reading", "manual", "base_manual", "reset"], block.Pins.Take(5));
        Assert.All(Format2Tests.Run("Acid"), sample =>
        {
            (block["ph_setpoint"], block["ph_reading"]) = (sample.SetPoints[0], sample.Readings[0]);
            block.Call();
            Plain.AssertClose(sample.Commands, [block["base_out"]], 1e-11);
        });
    }

    [Fact]
    public void A_released_name_stays_and_a_newer_pin_gives_way()
    {
        (_, Export export) = ThreeLoops.Build(Regulator("lost"), new(), name: "safe");
        StBlock block = new(FunctionBlock.Print(export)[0].Text, isSingle: false) { ["lost_reading"] = double.NaN };

        block.Call();

        Assert.Equal((1, 0), (block["lost_reading_n2"], block["safe_n2"]));
    }

    [Theory]
    [InlineData("pointer")]
    [InlineData("SizeOf")]
    [InlineData("reference")]
    [InlineData("var_stat")]
    [InlineData("end_region")]
    public void A_vendors_keyword_names_neither_a_block_nor_a_variable(string keyword)
    {
        Assert.True(FunctionBlock.IsReserved(keyword));
        Assert.EndsWith("_n2", new StNames([]).Of(new(keyword.ToLowerInvariant()), null));
    }

    /// <summary>The other tests of a block mean something only if the interpreter refuses these.</summary>
    [Theory]
    [InlineData("b := ABS(nan) < 1.0;", "traps")]
    [InlineData("b := FALSE AND nan <= 1.0;", "traps")]
    [InlineData("x := nan + 1.0;", "traps")]
    [InlineData("x := 3.0E+38 * 2.0;", "traps")]
    [InlineData("x := 0.0 / 0.0;", "traps")]
    [InlineData("x := x + 1.0;", "before it is assigned")]
    [InlineData("x := 1;", "expected a REAL")]
    [InlineData("x := LIMIT(0.0, nan, 1.0);", "outside the subset")]
    [InlineData("nan := 0.0;", "may not be assigned")]
    [InlineData("a[2] := 0.0;", "outside the bounds")]
    [InlineData("IF TRUE THEN END_IF;", "not declared")]
    public void The_interpreter_refuses_what_a_strict_PLC_would(string body, string reason)
    {
        string text = "FUNCTION_BLOCK f VAR_INPUT nan : REAL; END_VAR VAR a : ARRAY[0..1] OF REAL; END_VAR "
            + $"VAR_TEMP x : REAL; b : BOOL; END_VAR {body} END_FUNCTION_BLOCK";

        Assert.Contains(reason, Record.Exception(() => new StBlock(text, isSingle: true) { ["nan"] = double.NaN }.Call())?.Message);
    }

    private static string Regulator(string output) => $"""
        [KoopmanSystem, Input("u", -1, 1), Output("{output}", -1, 1)] static partial class Plant;
        [Lifting(typeof(Plant)), CsvData("a")] static partial class Model;
        [LqrDesign(typeof(Model))] partial class Regulator;
        """;
}
