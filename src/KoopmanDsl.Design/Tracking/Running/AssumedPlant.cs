using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Processes;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The model and the proof's set of slopes, at the mean of a later log.</summary>
internal sealed class AssumedPlant
{
    private readonly ProcessView _model;
    private readonly ProcessLog _log;
    private readonly LocalPlant _local;

    public AssumedPlant(ProcessView model, SlopeSet set, ProcessLog log)
    {
        (_model, _log) = (model, log);
        double[] window = new double[Window.Size];
        foreach ((int signal, double[] column) in log.Columns.Index())
        {
            double mean = Window.Signals[signal].ToWindow(column.Average());
            Array.ForEach(Entries(signal), entry => window[entry] = mean);
        }

        _local = set.At(set.Grid.Project(window));
    }

    private ProcessWindow Window => _model.Window;

    /// <param name="settling">The loop's, in samples.</param>
    public Expectation Expect(double settling)
    {
        var steps = new LinearSteps(Window, SummaryThresholds.LongestResponse);
        StepShape[][] byInput = [.. Enumerable.Range(0, Window.Inputs).Select(input => Steps(steps, input))];
        StepShape[] main = [.. byInput[0].Select((_, output) => byInput.Select(shapes => shapes[output]).MaxBy(Speed)!)];
        OutputTimes Times(StepShape step)
        {
            double deadTime = double.IsFinite(step.DeadTime) ? Math.Clamp(step.DeadTime, 0, settling) : 0;
            double lag = step.TimeConstant > 0 ? step.TimeConstant : settling;
            return new(deadTime, lag, Math.Max(Math.Min(deadTime + lag, settling), 1));
        }

        Func<ProcessLog, double[][]>? freeRun = _model.Model.Compact is { } compact
            ? log => [.. compact.Select((response, output) => CompactRun.Output(log, Window, output, response.Best, StartKind.Rest))]
            : main.Any(step => step.IsUnstable) || !StaysNear(FreeRun(_log)) ? null : FreeRun;
        double[][] OneStep(ProcessLog log) => Predict(log, isFree: false);
        return new(Window.Inputs, [.. main.Select(Times)], freeRun ?? OneStep, freeRun is not null);
    }

    /// <summary>The radius of the set about the model's response, as a share of it, at a frequency.</summary>
    /// <remarks>A sine on the input moves the window by φ. The set lets A·y = B·u err by √(φᴴWφ).</remarks>
    public double Radius(PathChange path, double frequency)
    {
        Complex ahead = Complex.FromPolarCoordinates(1, frequency);
        Complex[] taps = [.. Enumerable.Range(0, Window.Delay).Select(age => WindowForm.Entry(Window.Pole, age, frequency))];
        Complex Through(int output, int signal) =>
            Entries(signal).Zip(taps, (entry, tap) => _local.Slopes[output, entry] * tap).Aggregate(Complex.Add);
        Matrix<Complex> a =
            CreateMatrix.Dense(Window.Outputs, Window.Outputs, (i, j) => (i == j ? ahead : 0) - Through(i, Window.Drivers + j));
        Vector<Complex> b = CreateVector.Dense(Window.Outputs, output => Through(output, path.Input)), response = a.Solve(b);
        var moved = new Complex[Window.Size];
        foreach ((int signal, Complex size) in response.Select((size, output) => (Window.Drivers + output, size)).Append((path.Input, 1)))
        {
            Entries(signal).Zip(taps).ToList().ForEach(entry => moved[entry.First] = size * entry.Second);
        }

        (Vector<Complex> phi, Matrix<Complex> spread) = (CreateVector.Dense(moved), _local.Spreads[path.Output].ToComplex());
        return Math.Sqrt(phi.ConjugateDotProduct(spread * phi).Real) / b[path.Output].Magnitude;
    }

    private static double Speed(StepShape step) => double.IsNaN(step.Rate) ? 0 : Math.Abs(step.Rate);

    private StepShape[] Steps(LinearSteps steps, int input) => _model.Model.Compact is { } compact
        ? [.. compact.Select(response => CompactSteps.Of(response.Best[input], SummaryThresholds.LongestResponse))]
        : steps.Of(_local.Slopes, input);

    private int[] Entries(int signal) => Window.RegistersOf(signal)[..Window.Delay];

    private double[][] FreeRun(ProcessLog log) => Predict(log, isFree: true);

    private bool StaysNear(double[][] run) => run.Index().All(output =>
    {
        double reach = ProcessThresholds.LostRun * Window.Signals[Window.Drivers + output.Index].Scale;
        return output.Item.Zip(_log.Columns[Window.Drivers + output.Index]).All(row => Math.Abs(row.First - row.Second) < reach);
    });

    /// <summary>Unlike a fit's free run, this one is never put back on the log, since the plant may have left the model for good.</summary>
    private double[][] Predict(ProcessLog log, bool isFree)
    {
        var predictor = new ProcessPredictor(_model.Model, _model.Lifting);
        (double[][] outputs, double[] row) =
            ([.. log.Columns[Window.Drivers..].Select(column => column.ToArray())], new double[log.Columns.Length]);
        foreach ((int start, int length) in log.Episodes)
        {
            predictor.Reset();
            double[] next = [];
            for (int k = 0; k + 1 < length; k++)
            {
                log.ReadRow(start + k, row);
                next = predictor.Step(row.AsSpan(0, Window.Drivers), isFree && k > 0 ? next : row.AsSpan(Window.Drivers));
                for (int output = 0; output < next.Length && (isFree || k >= _model.LeastWarmup); output++)
                {
                    outputs[output][start + k + 1] = next[output];
                }
            }
        }

        return outputs;
    }
}
