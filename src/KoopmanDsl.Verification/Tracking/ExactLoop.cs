using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>
/// The law's registers in exact arithmetic, as linear functions of z = [x; Δu; Δy⁺]. The search has its own account of them.
/// </summary>
/// <remarks>A disturbance is taken to have stayed where it is, so its registers are zero and have no place in x.</remarks>
internal sealed class ExactLoop
{
    public ExactLoop(TrackingLaw law)
    {
        ProcessWindow window = law.Window;
        int[] signals = [.. Enumerable.Range(0, window.Inputs), .. Enumerable.Range(window.Drivers, window.Outputs)];
        int errors = law.Tracked.Count + law.Spare.Count;
        Kept = [.. signals.SelectMany(window.RegistersOf).Order(), .. Enumerable.Range(window.Registers, errors)];
        int width = Kept.Length + signals.Length;
        Dyadic[] Unit(int index) => [.. Enumerable.Range(0, width).Select(i => (Dyadic)(i == index ? 1 : 0))];
        Dyadic[][] now = [.. Enumerable.Range(0, window.Registers + errors).Select(state => Unit(Array.IndexOf(Kept, state)))];
        Dyadic[][] next = [.. now], seen = [.. now];
        foreach ((int place, int signal) in signals.Index())
        {
            // The new sample joins the delay line, whose oldest sample goes into the filter.
            int[] registers = window.RegistersOf(signal)[..(window.Delay + window.Signals[signal].DeadTime)];
            Dyadic[][] line = [.. registers[window.Delay..].Select(register => now[register]), Unit(Kept.Length + place)];
            Dyadic[] before = line[0], after = line[0];
            foreach ((int i, int register) in registers.Index())
            {
                after = i < window.Delay
                    ? [.. before.Select((b, j) => b + (window.Pole * (now[register][j] - after[j])))]
                    : line[i - window.Delay + 1];
                (before, next[register]) = (now[register], after);

                // The window from which the next output follows has the present input, but not yet that output.
                seen[register] = signal < window.Inputs ? after : now[register];
            }

            if (window.Signals[signal].Filter is { } filter && window.RegistersOf(signal) is [.., int lagged, int newest])
            {
                (next[lagged], next[newest]) = ([.. now[newest].Zip(now[lagged], (y, lag) => y + (filter * (lag - y)))], line[0]);
            }
        }

        foreach ((int i, TrackedOutput tracked) in law.Tracked.Index())
        {
            next[window.Registers + i] =
                [.. now[window.Registers + i].Zip(Unit(Kept.Length + window.Inputs + tracked.Output), (e, dy) => e + dy)];
        }

        foreach ((int j, double[] weights) in law.Spare.Weights.Index())
        {
            Dyadic Added(int z) => z >= Kept.Length && z < Kept.Length + window.Inputs ? weights[z - Kept.Length] : 0;
            next[law.States + j] = [.. now[law.States + j].Select((error, z) => error + Added(z))];
        }

        (Next, Window) = ([.. Kept.Select(state => next[state])], seen[..window.Size]);
    }

    /// <summary>The entries of the law's x that are in this x.</summary>
    public int[] Kept { get; }

    /// <summary>x⁺.</summary>
    public Dyadic[][] Next { get; }

    /// <summary>Δφ.</summary>
    public Dyadic[][] Window { get; }

    /// <summary>Adds RᵀSR to a lower triangle, for the symmetric S with this lower triangle.</summary>
    public static void AddCongruent(Dyadic[][] sum, Dyadic[][] lower, Dyadic[][] r)
    {
        int[][] filled =
            [.. Enumerable.Range(0, sum.Length).Select(j => Enumerable.Range(0, r.Length).Where(k => r[k][j].Sign != 0).ToArray())];
        var column = new Dyadic[r.Length];
        for (int j = 0; j < sum.Length; j++)
        {
            for (int i = 0; i < r.Length; i++)
            {
                column[i] = default;
                foreach (int k in filled[j])
                {
                    column[i] += lower[Math.Max(i, k)][Math.Min(i, k)] * r[k][j];
                }
            }

            for (int i = j; i < sum.Length; i++)
            {
                foreach (int k in filled[i])
                {
                    sum[i][j] += r[k][i] * column[k];
                }
            }
        }
    }
}
