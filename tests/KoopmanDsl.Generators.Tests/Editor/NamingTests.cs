using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Generators.Tests.Support.StructuredText;
using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Backends.StructuredText;
using Microsoft.CodeAnalysis.CSharp;

namespace KoopmanDsl.Generators.Tests.Editor;

public class NamingTests
{
    [Theory]
    [InlineData("partial class R { public string Status => \"mine\"; public void Applied(double u) { } }")]
    [InlineData("partial class R : Device; class Device { public string Status => \"mine\"; protected bool Applied => false; }")]
    public void A_users_own_Status_and_Applied_keep_their_names(string controller)
    {
        CompiledType built = Workbench.Built($$"""
            [KoopmanSystem, Input("u", -1, 1), Output("y", -1, 1)] static partial class Plant;
            [Lifting(typeof(Plant)), CsvData("a")] static partial class Model;
            [LqrDesign(typeof(Model))] {{controller}}
            """).Clean().Type("R");

        built.Method<Func<double, double>>("Step")(double.NaN);
        built.Method<Action<double>>("KoopmanApplied")(0.5);

        Assert.Equal("mine", built.Get<string>("Status"));
        Assert.True(built.Get<ControllerStatus>("KoopmanStatus").HasFlag(ControllerStatus.LostReading));
    }

    [Theory]
    [InlineData("enum Status { Idle } partial class R { bool IsIdle(int code) => code == (int)Status.Idle; }", "KoopmanStatus")]
    [InlineData("partial class R(string Status) { public R() : this(\"\") { } public string Text => Status; }", "KoopmanStatus")]
    [InlineData("enum Status { Idle } partial class R { public bool Is(Status? other) => other is null; }", "Status")]
    [InlineData("partial class R { public bool IsWell => Status == 0; public int Twice(int Status) => 2 * Status; }", "Status")]
    [InlineData("partial class R { public object Of(Task task) => task.Status; } class Task { public int Status = 1; }", "Status")]
    public void A_name_that_a_controllers_own_code_uses_keeps_its_meaning(string code, string generated)
    {
        CompiledType built = Workbench.Built($$"""
            [KoopmanSystem, Input("u", -1, 1), Output("y", -1, 1)] static partial class Plant;
            [Lifting(typeof(Plant)), CsvData("a")] static partial class Model;
            [LqrDesign(typeof(Model))] partial class R;
            {{code}}
            """).Clean().Type("R");

        Assert.Equal(ControllerStatus.None, built.Get<ControllerStatus>(generated));
    }

    [SkippableTheory]
    [InlineData("LqrDesign")]
    [InlineData("TrackingDesign")]
    public void Signals_may_be_named_as_the_members_and_the_pins_are(string design)
    {
        (Workbench project, Export export) = ThreeLoops.Build(
            $$"""
            [KoopmanSystem, Input("Applied", -1, 1), Input("use", -1, 1), Output("Status", -1, 1), Output("frozen", -1, 1)]
            static partial class Plant;
            [Lifting(typeof(Plant)), CsvData("a")] static partial class Model;
            [{{design}}(typeof(Model))] partial class R;
            """,
            new());

        ThreeLoops.AssertAgree(project.Type("R"), export, new(1));
        new StBlock(FunctionBlock.Print(export)[0].Text, isSingle: false).Call();
    }

    [Theory]
    [InlineData(
        "namespace @class.@int; partial interface IOuter { internal partial record struct @struct { {0} } }", "class.int.IOuter+struct+")]
    [InlineData("namespace Ünïcode { static partial class Outer { private partial record Inner { {0} } } }", "Ünïcode.Outer+Inner+")]
    [InlineData("namespace App { class System; class KoopmanDsl; class Signal; class Certificate; class Span; class Math; {0} }", "App.")]
    [InlineData("namespace App { ref partial struct Holder { {0} } }", "App.Holder+")]
    public void Declarations_work_wherever_they_stand(string frame, string prefix)
    {
        Workbench project = Workbench.Built(frame.Replace("{0}", Sources.Regulator)).Clean();
        Assert.Equal([0], project.Type(prefix + "Regulator").Call("Step", [1], 1));
    }

    [Fact]
    public void Types_and_signals_may_be_keywords_and_any_kind_of_type()
    {
        Workbench project = Workbench.Built("""
            [KoopmanSystem, State("double", -1, 1), Input("in", -1, 1), Output("out", -1, 1)]
            readonly partial record struct @base
            {
                [Transition] static double Step(double @double, double @in) => @double / 2 + @in;
                [Measurement] static double Measure(double @double) => @double;
            }
            [Lifting(typeof(@base), Degree = 2), SimulatedData] abstract partial record @record;
            [LqrDesign(typeof(@record))] partial class @this(int gain) { public int Gain => gain; }
            """).Clean();

        Assert.Equal([0.5], project.Type("base").Call("Measure", [0.5], [0], 1));
        Assert.Equal("in_1*out_1", project.Type("record").Get<IReadOnlyList<string>>("Names")[3]);
    }

    [Theory]
    [InlineData("Delay = 2", "xi", "z", "u", "y", "sum", "window", "psi4", "u0")]
    [InlineData("Delay = 1", "signal1", "a b", "signal2", "_a", "a", "a_1", "1st", "θ")]
    [InlineData("Delay = 1", "a\nb\r", "*/ // \"\\", "</param> & <b>", "\u2028x\u0085", "{0}$@", "\ud800", "\u202e", "😀\0")]
    [InlineData("Coordinates = Coordinates.State", "x", "next", "count", "class", "f0", "t0", "Size", "k")]
    public void Any_signal_name_is_safe_and_stays_as_it_is(string window, params string[] names)
    {
        string measured = window.Contains("State") ? "State" : "Output";
        string signals =
            string.Concat(names.Select((name, i) => $"[{(i < 3 ? "Input" : measured)}({SymbolDisplay.FormatLiteral(name, true)}, -1, 2)]"));
        Workbench project = Workbench.Built($"""
            [KoopmanSystem] {signals} public partial class Plant;
            [Lifting(typeof(Plant), {window}), CsvData("a")] public partial class Model;
            [Lifting(typeof(Plant), {window}, Degree = 2)] public partial class Quadratic;
            [LqrDesign(typeof(Model))] public partial class Regulator;
            """).Clean();
        LiftingSpec spec = project.Type("Model").Get<LiftingSpec>("Spec");

        Assert.Equal(names, spec.Inputs.Concat(spec.Outputs).Select(signal => signal.Name));
        Assert.All(project.Type("Regulator").Call("Step", new double[5], 3), input => Assert.InRange(input, -1, 2));
    }
}
