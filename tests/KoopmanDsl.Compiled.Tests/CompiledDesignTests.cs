using KoopmanDsl.Design;
using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Compiled.Tests;

public class CompiledDesignTests
{
    public static TheoryData<string> Designs => [.. CompiledDesign.All.Keys];

    [Theory]
    [MemberData(nameof(Designs))]
    public void The_generated_constraints_give_the_very_program_that_the_build_solved(string name)
    {
        CompiledDesign design = CompiledDesign.All[name];
        using var folder = new ScratchFolder();

        ControllerDesign.Redesign(design.Constraints, design.Data(seed: 1), new() { ExportPath = folder.PathOf("again.dat-s") });

        string exportedByTheBuild = Path.Combine(Repository.Root, "tests", "KoopmanDsl.Compiled.Tests", "obj", "programs", $"{name}.dat-s");
        Assert.Equal(File.ReadAllText(exportedByTheBuild), File.ReadAllText(folder.PathOf("again.dat-s")));
    }

    [Theory]
    [InlineData(nameof(DuffingRegulator), 3)]
    [InlineData(nameof(BilinearRegulator), 2)]
    public void Every_program_of_the_search_is_in_the_generated_constraints_row_for_row(string name, int solved)
    {
        static IEnumerable<object> Flattened(SosProgram program) =>
        [
            .. program.Arguments.Concat(program.Unknowns).SelectMany(matrix => matrix.Slots.Select(slot => (matrix.Name, slot))),
            .. program.Constraints.SelectMany(c => c.Basis.Select(element => (c.Name, c.IsStrict, element))),
            .. program.Constraints.SelectMany(c => c.Rows.SelectMany(row => row.Sum.Select(product => (c.Name, row.Slot, product)))),
            .. program.Objective,
        ];
        CompiledDesign design = CompiledDesign.All[name];
        var session = new DesignSession(new InteriorPointSolver());

        ControllerDesign.RunIn(design.Constraints.Spec, design.Data(seed: 1), session);

        IReadOnlyList<SosProgram> generated = CompiledPrograms.Read(design.Constraints.WriteTo);
        Assert.Equal(solved, session.Programs.Count);
        Assert.All(session.Programs, program =>
            Assert.Equal(Flattened(program), Flattened(generated.Single(other => other.Name == program.Name))));
    }

    [Theory]
    [MemberData(nameof(Designs))]
    public void The_generated_law_keeps_its_certificate_on_the_true_plant(string name)
    {
        CompiledDesign design = CompiledDesign.All[name];
        (PlantEquations plant, WindowLayout layout, Signal input) = (design.Plant, design.Lifting.Layout(), design.Lifting.Inputs[0]);
        layout = layout with { UsesPresentReading = design.Constraints.Spec.UsesPresentReading };
        var random = new SeededRandom(5);
        int checkedSteps = 0;
        for (int run = 0; run < 300; run++)
        {
            double shrink = random.Uniform(0, 1);
            double[] x = [.. random.Uniform(plant.States).Select(value => shrink * value)];
            double[] window = new double[layout.Size], u = [0], y = [0];
            void Advance()
            {
                plant.Measure(x, u, y);
                plant.Step(x, u);
                if (layout.UsesPresentReading)
                {
                    plant.Measure(x, u, y);
                }

                layout.Shift(window, u, layout.IsState ? x : y);
            }

            for (int k = 0; k < layout.OutputDelay; k++)
            {
                u[0] = input.Nominal + (shrink * (random.Uniform(input.Min, input.Max) - input.Nominal));
                Advance();
            }

            for (int k = 0; k < 30 && design.LevelAt(window) is > 1e-12 and <= 1 and var before; k++, checkedSteps++)
            {
                design.Law(window, u);
                Advance();
                Assert.InRange(u[0], input.Min, input.Max);
                Assert.InRange(design.LevelAt(window), 0, Math.Pow(design.Certificate.DecayRate, 2) * before);
            }
        }

        Assert.InRange(checkedSteps, 300, int.MaxValue);
    }

    [Fact]
    public void A_log_of_a_changed_plant_gives_a_new_verified_controller_without_recompiling()
    {
        // The actuator is now wired the other way round, which the compiled law cannot survive.
        CompiledDesign design = CompiledDesign.All[nameof(DuffingRegulator)] with { Step = (x, u) => Duffing.Step(x, [14 - u[0]]) };
        double FinalError(Func<double, double> step)
        {
            double[] x = [0.1, 0];
            for (int k = 0; k < 600; k++)
            {
                design.Step(x, [step(10 + x[0])]);
            }

            return Math.Abs(x[0]);
        }

        Controller fresh = ControllerDesign.Redesign(design.Constraints, design.Data(seed: 2));

        Assert.InRange(FinalError(fresh.Step), 0, 1e-6);
        Assert.True(fresh.IsCertified);
        Assert.InRange(FinalError(new DuffingRegulator().Step), 0.1, double.PositiveInfinity);
    }

    [Theory]
    [InlineData(nameof(DuffingRegulator), 0.01)]
    [InlineData(nameof(PromptRegulator), 0.01)]
    [InlineData(nameof(LongRegulator), 0.01)]
    [InlineData(nameof(SquareRegulator), 0.01)]
    [InlineData(nameof(WaveRegulator), 0.05)]
    public void A_generated_regulator_stays_certified_on_its_plant_until_that_is_pushed(string name, double push)
    {
        CompiledDesign design = CompiledDesign.All[name];
        dynamic regulator = Activator.CreateInstance(typeof(Duffing).Assembly.GetType($"{typeof(Duffing).Namespace}.{name}"));
        double[] x = [.. design.Plant.States.Select(_ => 0.02)], y = [0];
        bool Step(double by)
        {
            x[0] += by;
            design.Plant.Measure(x, [0], y);
            design.Step(x, [(double)regulator.Step(y[0])]);
            return regulator.IsCertified;
        }

        Assert.All(Enumerable.Range(1, 2000), sample => Assert.Equal(sample >= design.Lifting.Delay, Step(0)));
        Assert.False(Step(push));
        Assert.InRange((double)regulator.Level, 0, 1);
    }

    /// <summary>The Duffing model has no cubic term, so its own slope is far off near rest.</summary>
    [Theory]
    [InlineData(nameof(DuffingRegulator))]
    [InlineData(nameof(PromptRegulator))]
    [InlineData(nameof(LongRegulator))]
    [InlineData(nameof(SquareRegulator))]
    [InlineData(nameof(WaveRegulator))]
    public void Through_an_outage_a_generated_regulator_commands_what_it_would_have_and_allocates_nothing(string name)
    {
        CompiledDesign design = CompiledDesign.All[name];
        Type type = typeof(Duffing).Assembly.GetType($"{typeof(Duffing).Namespace}.{name}");
        int first = design.Lifting.Delay + 1;
        double[] Commands(Func<int, double, double> sensor)
        {
            Func<double, double> step =
                type.GetMethod("Step", [typeof(double)]).CreateDelegate<Func<double, double>>(Activator.CreateInstance(type));
            double[] x = [.. design.Plant.States.Select(_ => 0.02)], y = [0], u = [0], commands = new double[first + 10];
            long allocated = 0;
            for (int k = 0; k < commands.Length; k++)
            {
                design.Plant.Measure(x, u, y);
                (double reading, long before) = (sensor(k, y[0]), GC.GetAllocatedBytesForCurrentThread());
                u[0] = step(reading);
                allocated += k == 0 ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
                design.Step(x, u);
                commands[k] = u[0] - design.Lifting.Inputs[0].Nominal;
            }

            Assert.Equal(0, allocated);
            return commands[first..];
        }

        double[] healthy = Commands((_, y) => y), bridged = Commands((k, y) => k >= first && k < first + 4 ? double.NaN : y);

        Assert.InRange(healthy.Zip(bridged, (a, b) => Math.Abs(a - b)).Max(), 0, 0.1 * healthy.Max(Math.Abs));
    }

    [Fact]
    public void A_run_time_controller_treats_bad_readings_as_a_generated_one_does()
    {
        CompiledDesign design = CompiledDesign.All[nameof(DuffingRegulator)];
        (Controller interpreted, var generated) =
            (ControllerDesign.Redesign(design.Constraints, design.Data(seed: 1)), new DuffingRegulator());

        Assert.All(new[] { 10.01, 10.02, 10.02, double.NaN, 10.01, 10, 10, double.NegativeInfinity, 1e300, 1e299, 10, 10 }, reading =>
        {
            Assert.Equal(generated.Step(reading), interpreted.Step(reading), 1e-2);
            Assert.Equal((generated.IsCertified, generated.Status), (interpreted.IsCertified, interpreted.Status));
        });
    }

    [Fact]
    public void A_run_time_controller_takes_its_safe_value_and_timeout_from_its_spec()
    {
        CompiledDesign design = CompiledDesign.All[nameof(DuffingRegulator)];
        LiftingSpec lifting = design.Lifting with { Inputs = [design.Lifting.Inputs[0] with { Safe = 3.5 }] };
        Controller controller = ControllerDesign.Run(new(lifting) { Timeout = 0.3, SampleTime = 0.1 }, design.Data(seed: 1));

        Assert.Equal([7, 7, 7, 3.5, 3.5], Enumerable.Repeat(double.NaN, 5).Select(controller.Step));
        Assert.Equal(ControllerStatus.LostReading | ControllerStatus.Safe, controller.Status);
        LiftingSpec misplaced = lifting with { Outputs = [lifting.Outputs[0] with { Safe = 10 }] };
        Assert.Contains("has no Safe", Assert.Throws<KoopmanException>(() => ControllerDesign.Run(new(misplaced), design.Data(1))).Message);
    }
}
