using KoopmanDsl.Design;
using KoopmanDsl.Design.Storage;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Testing;

/// <summary>What has become of a plant since its design, and what is asked of its loop.</summary>
internal sealed record FieldRoutine
{
    public double Gain { get; init; } = 1;

    /// <summary>The further dead time, as a share of the time constant.</summary>
    public double Delay { get; init; }

    public double Noise { get; init; } = 1;

    /// <summary>How far the command must move before the valve follows.</summary>
    public double Sticking { get; init; }

    /// <summary>The set point's steps, as a share of how far the design's experiment moved the output.</summary>
    public double Step { get; init; } = 0.5;

    /// <summary>The like for unmeasured loads that come and go, beside the one that wanders.</summary>
    public double Load { get; init; }

    /// <summary>How long each of the set points is held, in the plant's response times.</summary>
    public double Dwell { get; init; } = 6;

    public bool LogsSetPoint { get; init; } = true;
}

internal sealed partial class FieldCase
{
    /// <summary>The text of the stored file of its design.</summary>
    public string Store()
    {
        DesignResult result = Tune().Result;
        var content = StoredContent.Of(result, Excerpt.Of(result.Lifting, Log(), isForProcess: true), _ => "KOOP201");
        return StoredFile.Write("Servo", new TrackingDeclaration(result.Lifting.ToDeclaration()), "", content);
    }

    public AuditResult Audit(string path, FieldRoutine routine) =>
        ControllerDesign.Audit(path, Operate(StoredFileReading.Of(File.ReadAllText(path)).File, routine));

    /// <summary>A log of the stored controller on the plant, through three changes of its set point. It begins in mid-operation.</summary>
    public DataSet Operate(StoredFile stored, FieldRoutine routine)
    {
        LiftingSpec lifting = ((TrackingDeclaration)stored.Declaration).Lifting.ToSpec();
        var servo = new TrackingController(new(lifting, stored.Law, null, stored.Certificate));
        (var random, double[] times) = (new Random(1000 + _seed), [6, routine.Dwell, routine.Dwell, routine.Dwell]);
        double step = _gain * _swing * routine.Step * (Experiment == "relay" ? 0.3 : 1), load = routine.Load * _swing;
        double[] points = Held([_base, _base + step, _base - step, _base], times), loads = Held([0, load, -load, 0], times);
        loads = [.. new double[3 * _time], .. loads[..^(3 * _time)]];
        (double pole, double wander) = (Math.Exp(-0.1 / _time), 0);
        for (int k = 0; k < loads.Length; k++)
        {
            loads[k] += wander = (pole * wander) + (_wander * Math.Sqrt(1 - (pole * pole)) * Normal(random));
        }

        Queue<double> line = new(Enumerable.Repeat(_middle, (int)Math.Round(routine.Delay * (_time - _deadTime))));
        List<double> inputs = [], readings = [];
        double position = _middle;
        double Control(int k, double y)
        {
            double reading = _base + (routine.Gain * (y - _base)) + (routine.Noise * _noise * Normal(random));
            reading = _quantum > 0 ? _quantum * Math.Round(reading / _quantum) : reading;
            double command = servo.Step(points[k], reading);
            if (k >= 4 * _time)
            {
                inputs.AddRange(routine.LogsSetPoint ? [Math.Round(command, 2), points[k]] : [Math.Round(command, 2)]);
                readings.Add(Math.Round(reading, 4));
            }

            line.Enqueue(position = Math.Abs(command - position) >= routine.Sticking ? command : position);
            return line.Dequeue();
        }

        Run(Control, loads, _middle, null);
        return DataSet.FromEpisodes(routine.LogsSetPoint ? 2 : 1, 1, [new(inputs.ToArray(), readings.ToArray())]);
    }
}
