using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Compact;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Identification.Summary;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Design.Tracking;

/// <summary>The model and the proof's set of slopes, at the mean of a later log.</summary>
internal sealed class AssumedPlant
{
    private readonly ProcessView _model;
    private readonly ProcessLog _log;
    private readonly TrackingLaw _law;
    private readonly SlopeSet _set;
    private readonly double[] _point;
    private readonly LocalPlant _local;

    public AssumedPlant(ProcessView model, TrackingLaw law, SlopeSet set, ProcessLog log)
    {
        (_model, _law, _set, _log) = (model, law, set, log);
        double[] window = new double[Window.Size];
        foreach ((int signal, double[] column) in log.Columns.Index())
        {
            // The set is in the law's units, which for a PID lack the model's curves.
            double mean = law.Window.Signals[signal].ToWindow(column.Average());
            Array.ForEach(Entries(signal), entry => window[entry] = mean);
        }

        _point = set.Grid.Project(window);
        _local = set.At(_point);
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

    /// <summary>The set, with so much added to the square of each path's <see cref="Radius"/> at every frequency and every knot.</summary>
    /// <remarks>A path's part of the next reading is jᵀΔφ, so W gains a share of jjᵀ. Errors of n paths add up to n times that.</remarks>
    public SlopeSet Widened(IReadOnlyList<(PathChange Path, double Shortfall)> paths)
    {
        Matrix<double> Spread(LocalPlant knot, int output)
        {
            (PathChange Path, double Shortfall)[] own = [.. paths.Where(each => each.Path.Output == output)];
            return own.Aggregate(knot.Spreads[output], (spread, each) =>
            {
                int[] entries = Entries(each.Path.Input);
                Vector<double> slopes = knot.Slopes.Row(output).MapIndexed((entry, slope) => entries.Contains(entry) ? slope : 0);
                return spread + (own.Length * each.Shortfall * slopes.OuterProduct(slopes));
            });
        }

        LocalPlant Wider(LocalPlant knot) => knot with { Spreads = [.. knot.Spreads.Select((_, output) => Spread(knot, output))] };
        return _set with { Knots = [.. _set.Knots.Select(Wider)] };
    }

    /// <summary>Whether these changes, fed round the law's loop, have a gain below 1 at every frequency, so that it stays stable.</summary>
    /// <remarks>A wrong dead time turns the response ever further, so no set holds it at the frequencies beyond a log's.</remarks>
    public bool Bears(IReadOnlyList<PathChange> paths)
    {
        var increments = new Increments(_law.Window, [.. _law.Tracked.Select(tracked => tracked.Output)]);
        var spectrum = new LoopSpectrum(increments, AnalysisThresholds.CertifiedSpacing);
        Matrix<double> gains = LocalLaw.Of(_law, _set.Grid.Centred(_point)).Gains;
        double Round(double frequency, int f)
        {
            ComplexMatrix plant = spectrum.Plant(_local.Slopes, f), moves = spectrum.Close(plant, gains, f).FromResidual;
            Complex Back(PathChange path, int residual) =>
                path.Error(frequency) * plant[path.Output, path.Input] * moves[path.Input, residual];
            Complex Entry(int output, int residual) =>
                paths.Where(path => path.Output == output).Aggregate(Complex.Zero, (sum, path) => sum + Back(path, residual));
            return CreateMatrix.Dense(Window.Outputs, Window.Outputs, Entry).Evd().EigenValues.Max(value => value.Magnitude);
        }

        return spectrum.Frequencies.Select(Round).All(gain => gain < 1);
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
