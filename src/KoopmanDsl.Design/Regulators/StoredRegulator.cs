using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Changes;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Simulation;
using static KoopmanDsl.Simulation.SimulationThresholds;

namespace KoopmanDsl.Design.Regulators;

/// <summary>A stored regulator. It rests at its operating point, and only a load can move it from there.</summary>
internal sealed class StoredRegulator(StoredFile file) : StoredLoop(file)
{
    public override int[] Tracked => [];

    public override double? Settling => null;

    public override Stage Rest => new([], new double[Inputs], []);

    private WindowLayout Layout => field ??= Lifting.Layout();

    /// <summary>Each input in turn gets a knock: the largest of a few from which the loop stays in its region.</summary>
    public override Stage[] Usual() => [.. Enumerable.Repeat(Rest, ShortestStage / 5), .. Enumerable.Range(0, Inputs).SelectMany(input =>
    {
        Stage[][] knocks = [.. Enumerable.Range(1, Knocks).Select(halvings => Knock(input, Math.ScaleB(1, -halvings)))];
        Stage[] knock = knocks.FirstOrDefault(stages => Levels(stages).All(level => level <= 1), knocks[^1]);
        double[] levels = [.. Levels(knock)];
        double settled = SettledBesideRun * SettledBesideRun * levels.Max();
        return knock.Take(Array.FindLastIndex(levels, level => !(level <= settled)) + ShortestStage);
    })];

    public override Expectation Expect(ProcessLog log) =>
        new(Inputs, [.. Lifting.Outputs.Select(_ => new OutputTimes(0, 0, 1))], Predict, IsFreeRun: false);

    public override double? Breaches(ProcessLog log)
    {
        if (Model.Limit is not { } limit || !File.Certificate!.IsGuarantee)
        {
            return null;
        }

        // The bound is assumed only where the proof uses it.
        var controller = new Controller(Result);
        double[] nominal = [.. Lifting.WindowSignals().Select(signal => signal.Nominal)];
        bool IsInside(Sample sample) => controller.LevelAt([.. sample.Window.Zip(nominal, (deviation, at) => deviation + at)]) <= 1;
        (double Size, double Bound)[] residuals = [.. log.Episodes.SelectMany(run => Samples(log, run)).Where(IsInside).Select(limit.At)];
        return residuals.Length < ShortestStage ? null : residuals.Average(residual => residual.Size > residual.Bound ? 1.0 : 0);
    }

    protected override IEnumerable<RunRow> Close(IReadOnlyList<Stage> scenario) => Close(scenario, new(Result));

    protected override double[] RowOf(Sample sample) =>
        [.. sample.Input, .. Layout.EndsAtPresent ? sample.Window[Layout.NewestOutput..] : sample.Output];

    private IEnumerable<RunRow> Close(IReadOnlyList<Stage> scenario, Controller controller)
    {
        double[] start = [.. Signals.Select(signal => signal.Nominal)];
        Control control = Layout.EndsAtPresent ? (_, y, u) => controller.Step(y, u) : (_, _, u) => controller.Command(u);
        foreach (LoopSample sample in ClosedLoop.Run(Model.AtRest(start), control, start, scenario))
        {
            if (!Layout.EndsAtPresent)
            {
                controller.Record(sample.Inputs, sample.Response);
            }

            double[] outputs = Layout.EndsAtPresent ? sample.Outputs : sample.Response;
            yield return new(sample.Stage, [.. sample.Inputs, .. outputs], controller.Status, controller.IsCertified);
        }
    }

    private IEnumerable<double> Levels(Stage[] scenario)
    {
        var controller = new Controller(Result);

        // A knock so hard that its reading is taken for a wild one never enters the window.
        return Close(scenario, controller).Select(row => row.Status.HasFlag(ControllerStatus.LostReading) ? double.NaN : controller.Level);
    }

    private Stage[] Knock(int input, double share)
    {
        double[] loads = new double[Inputs];
        loads[input] = RoundNumbers.Near(share * Unit(input), share * Unit(input));
        string clause = Invariant($"an unmeasured load of {loads[input]} is added to {Signals[input].Name} for one sample");
        return [new([], loads, [], "load", clause), .. Enumerable.Repeat(Rest, TrialThresholds.LongRun)];
    }

    private List<Sample> Samples(ProcessLog log, (int Start, int Length) episode)
    {
        double[] Rows(Range signals) =>
            [.. Enumerable.Range(episode.Start, episode.Length).SelectMany(row => log.Columns[signals].Select(column => column[row]))];
        var data = DataSet.FromEpisodes(Inputs, Lifting.Outputs.Count, [new(Rows(..Inputs), Rows(Inputs..))]);
        List<Sample> samples = [];
        DelayEmbedding.Visit(Lifting, data, (window, input, output) => samples.Add(new([.. window], [.. input], [.. output])));
        return samples;
    }

    /// <summary>One step ahead. The rows that fill the first window stand for themselves.</summary>
    private double[][] Predict(ProcessLog log)
    {
        double[][] outputs = [.. log.Columns[Inputs..].Select(column => column.ToArray())];
        foreach ((int start, int length) in log.Episodes)
        {
            List<Sample> samples = Samples(log, (start, length));
            foreach ((int k, Sample sample) in samples.Index())
            {
                foreach ((int output, double value) in ((WindowPlant)Model).Predict(sample.Window, sample.Input).Index())
                {
                    outputs[output][start + length - samples.Count + k] = value + Lifting.Outputs[output].Nominal;
                }
            }
        }

        return outputs;
    }
}
