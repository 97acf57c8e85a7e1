using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Chooses the window in which a compact model is stored. Any pole would serve the model, so it is chosen for the law.</summary>
internal static class CompactWindow
{
    private const int CurvePoints = 17;

    /// <summary>The shortest window that stands for these fits. Null if none does, as with a wrongly written dead time.</summary>
    /// <param name="lifting">Its written dead times are kept.</param>
    /// <param name="scaled">Gives the units.</param>
    /// <param name="fits">One for each output.</param>
    /// <param name="noises">Each sensor's, in the window's units.</param>
    public static ProcessWindow? For(LiftingSpec lifting, ProcessWindow scaled, Estimate[] fits, double[] noises)
    {
        ResponsePath[][] paths = [.. fits.Select(fit => fit.Paths)];
        WindowSignal[] drivers = [.. lifting.Drivers().Select((driver, i) =>
            WithCurves(fits[0]).Signals[i] with { DeadTime = driver.DeadTime ?? SharedDeadTime(paths, i) })];
        ProcessWindow window = scaled with { Signals = [.. drivers, .. scaled.Signals.Skip(drivers.Length)] };
        window = window with { Pole = Pole(fits, window, fits.Zip(noises, (fit, noise) => Memory(fit, noise, lifting)).Min()) };
        int least = 1 + paths.Max(plant => plant.Take(window.Inputs).Max(path => path.Order));
        int room = (MostRegisters - drivers.Sum(driver => driver.DeadTime)) / window.Signals.Count;
        double Misfit(int delay) =>
            paths.Select((plant, output) => new WindowForm(window with { Delay = delay }, output, plant).Misfit).Max();
        int[] delays = [.. Enumerable.Range(least, Math.Clamp(room, least, ProcessSearch.LongestDelay) - least + 1)];
        double enough = CloseFit + Misfit(delays[^1]);
        int chosen = delays.FirstOrDefault(delay => Misfit(delay) < enough, delays[^1]);
        return Misfit(chosen) < WorstFit ? window with { Delay = chosen } : null;
    }

    /// <summary>The window that a fit was made in, with the curves of its actuators.</summary>
    public static ProcessWindow WithCurves(Estimate fit) => fit.Log.Window with
    {
        Signals =
            [.. fit.Log.Window.Signals.Select((signal, i) => i < fit.Log.Window.Inputs ? signal with { Curve = Curve(fit, i) } : signal)],
    };

    private static int SharedDeadTime(ResponsePath[][] paths, int driver) => (int)Math.Min(
        paths.Where(plant => plant[driver].Gain != 0).Select(plant => plant[driver].DeadTime + DeadTimeSlack).DefaultIfEmpty().Min(),
        ProcessWindow.LongestDeadTime);

    /// <summary>The time constant that suits one output's loop. The window is the law's observer, so it is as quick as the loop.</summary>
    private static double Memory(Estimate fit, double noise, LiftingSpec lifting)
    {
        (ResponsePath main, Signal input) = (fit.Paths[fit.MainInput], lifting.Inputs[fit.MainInput]);
        double quicker = QuickerLags(main.LagShare == 0 ? main : main with { Lag = 0 });
        double apparentDeadTime = main.DeadTime + quicker + Math.Clamp(-main.Lead, 0, 2 * quicker);

        // Nor can a loop be quicker than the time in which the moves that noise may cause undo that noise, averaged over that time.
        double range = Math.Min((input.Max - input.Min) / fit.Log.Window.Signals[fit.MainInput].Scale, WidestRange);
        double reach = NoiseMoves * range * Math.Abs(main.Gain) / Math.Max(noise, LeastNoise);
        (var sampled, double quickest) = (new SampledPath(main), 1 / Math.PI);
        while (quickest < fit.Log.Log.Rows && reach * Math.Sqrt(quickest) * sampled.At(1 / quickest).Magnitude < 1)
        {
            quickest *= MemoryGrowth;
        }

        // An observer that is slower than the plant itself would have to undo its own lag.
        double memory = Math.Max(MemoryPerDeadTime * apparentDeadTime, MemoryPerNoiseTime * quickest);
        return Math.Min(memory, MemoryPerLag * main.Slowest);
    }

    /// <summary>The lags that act as a dead time: all but the slowest, and the next one if a lead takes that back.</summary>
    private static double QuickerLags(ResponsePath path)
    {
        double lags = path.Lag + path.Sum, slowest = Math.Min(path.Slowest, lags);
        double ofPair = Math.Min((path with { Lag = 0 }).Slowest, path.Sum);
        double[] times = [.. ((double[])[path.Lag, ofPair, path.Sum - ofPair]).OrderDescending()];
        bool isTakenBack = path.Sum >= 4 * path.Quick && path.Lead > CancellingLead * times[1];
        return isTakenBack ? times[2] : Math.Min(Math.Max(lags - slowest, path.Quick), slowest);
    }

    /// <summary>The pole of about this time constant, in a few digits.</summary>
    private static double Pole(Estimate[] fits, ProcessWindow window, double memory)
    {
        // What an input's dead time has beyond the window's must pass through the filter.
        double surplus = fits
            .SelectMany(fit => fit.Paths.Take(window.Inputs).Select((path, i) => path.DeadTime - window.Signals[i].DeadTime)).Max();
        double rate = 1 - Math.Exp(-1 / Math.Max(Math.Max(memory, surplus / ProcessSearch.LongestDelay), ShortestMemory));
        int digits = 1 - (int)Math.Floor(Math.Log10(rate));
        return Math.Round(1 - rate, Math.Min(digits, 15));
    }

    /// <summary>Every number of the table is exact in single precision.</summary>
    private static OutputCurve? Curve(Estimate fit, int driver)
    {
        (double low, double high) = fit.Log.Ranges[driver];
        double bend = fit.Hypothesis.Paths[driver].Bend(fit.Log, driver), middle = (low + high) / 2;
        double[] points = [.. Enumerable.Range(0, CurvePoints).Select(i => (double)(float)(low + ((high - low) * i / (CurvePoints - 1))))];
        return bend == 0 ? null : new([.. points], [.. points.Select(u => (double)(float)(u + (bend * (u - middle) * (u - middle))))]);
    }
}
