using KoopmanDsl.Model.Backends;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Model.Storage;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Runs the generated C#, the exported C and the interpreter side by side.</summary>
internal static class ThreeLoops
{
    private static readonly double[] BadValues = [double.NaN, double.PositiveInfinity, double.NegativeInfinity];

    /// <summary>The stored design of a source's one controller, as an export would have it.</summary>
    public static (Workbench Project, Export Export) Build(string source, MadeUpFiles files, string name = "loop")
    {
        Compilation input = Workbench.Compile(source);
        List<AdditionalText> stored = files.For(input);
        return (new Workbench(input, stored).Clean(), new(
            ReviewSheet.Of(StoredFileReading.Of(stored[^1].GetText().ToString()).File), name));
    }

    /// <summary>Gives how many of the samples were certified.</summary>
    public static int AssertAgree(CompiledType generated, Export export, Random random, double spread = 0.3)
    {
        (LoopProgram program, LoopInterface signals) = (export.Program, export.Program.Interface);
        (NativeLoop c, LoopMachine<double> machine) = (new(export), new(program, new FloatingPoint()));
        int certified = 0;
        for (int sample = 0; sample < 120; sample++)
        {
            // The second half is free of bad values, so that long windows fill.
            double[] Draw(IEnumerable<SignalDeclaration> of) => [.. of.Select(signal => sample < 60 && random.Next(8) == 0
                ? BadValues[random.Next(3)]
                : signal.Nominal + (spread * (signal.Max - signal.Min) * (random.NextDouble() - 0.5)))];
            (double[] setPoints, double[] readings, double[] applied) =
                (Draw(signals.SetPoints), Draw(signals.Readings), Draw(signals.Inputs));
            if (sample == 30)
            {
                generated.Method<Action>("Reset")();
                c.Reset();
                machine.Reset();
            }
            else if (random.Next(3) == 0)
            {
                generated.Method<Recorder>("Record")(applied, readings);
                c.Record(applied, readings);
                machine.Run(program.Record, [.. applied, .. readings]);
            }
            else
            {
                double[] u = setPoints.Length == 0
                    ? generated.Call("Step", readings, applied.Length)
                    : generated.Call("Step", setPoints, readings, applied.Length);
                Assert.All(signals.Inputs.Zip(u), command => Assert.InRange(command.Second, command.First.Min, command.First.Max));
                Plain.AssertClose(u, c.Step(setPoints, readings), 1e-10);
                Plain.AssertClose(u, machine.Run(program.Step, [.. setPoints, .. readings]), 1e-10);
                if (sample % 7 == 3)
                {
                    generated.Method<Amender>("Applied")(applied);
                    c.Applied(applied);
                    machine.Run(program.Applied, applied);
                }
            }

            bool isCertified = generated.Get<bool>("IsCertified");
            Assert.Equal((isCertified, isCertified), (c.IsCertified, machine.Holds(program.IsCertified)));
            int status = (int)generated.Get<ControllerStatus>("Status");
            Assert.Equal((status, status), (c.Status, machine.Flags(program.Status)));
            certified += isCertified ? 1 : 0;
        }

        return certified;
    }
}
