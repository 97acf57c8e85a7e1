using System.Runtime.CompilerServices;
using KoopmanDsl.Logs;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Receives a window ξ, the input applied at it, and the output that followed, as deviations from the operating point.</summary>
internal delegate void SampleVisitor(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output);

/// <summary>Slides the window over each episode.</summary>
internal static class DelayEmbedding
{
    public static void Visit(LiftingSpec lifting, DataSet data, SampleVisitor visit, CancellationToken cancellation = default) =>
        Visit(lifting, data, visit, startEpisode: null, cancellation);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Visit(LiftingSpec lifting, DataSet data, SampleVisitor visit, Action? startEpisode, CancellationToken cancellation)
    {
        WindowLayout layout = lifting.Layout();
        (int m, int p) = (layout.Inputs, layout.Outputs);
        data.RequireSignals(m, p);
        double[] inputNominal = [.. lifting.Inputs.Select(s => s.Nominal)], outputNominal = [.. lifting.Outputs.Select(s => s.Nominal)];
        double[] window = new double[layout.Size], input = new double[m], output = new double[p], heldInput = new double[m];
        int filled = 0;
        foreach (Chunk chunk in data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (chunk.StartsEpisode)
            {
                filled = 0;
                startEpisode?.Invoke();
            }

            ReadOnlySpan<double> inputs = chunk.Inputs.Span, outputs = chunk.Outputs.Span;
            for (int row = 0, rows = outputs.Length / p; row < rows; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                Subtract(inputs.Slice(row * m, m), inputNominal, input);
                Subtract(outputs.Slice(row * p, p), outputNominal, output);

                // A window that ends at the present is followed by the next row's outputs. Any other's may depend on their own row's input.
                double[] cause = layout.EndsAtPresent ? heldInput : input;
                if (filled < layout.OutputDelay)
                {
                    filled++;
                }
                else
                {
                    visit(window, cause, output);
                }

                layout.Shift(window, cause, output);
                (input, heldInput) = (heldInput, input);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(ReadOnlySpan<double> values, double[] nominal, double[] deviations)
    {
        for (int i = 0; i < deviations.Length; i++)
        {
            deviations[i] = values[i] - nominal[i];
        }
    }
}
