using System.Text.Json;
using KoopmanDsl.Cli.Terminal;
using KoopmanDsl.CompilerServices;
using KoopmanDsl.Design;
using KoopmanDsl.Generators.Pipeline;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>A model fitted to all training rows, its error on the test, and the warnings of both.</summary>
internal sealed record FitResult(Surrogate Model, FreeRunError? Test, IReadOnlyList<string> Warnings)
{
    private const int MostPrintedTerms = 12;

    public static FitResult Of(Surrogate model, TrainingData training, TestData? test, CancellationToken cancellation)
    {
        FreeRunError? error = test?.Run(model, cancellation);
        Warning[] found = [.. training.Data.GetWarnings(cancellation), .. model.Warnings, .. test?.Data.GetWarnings(cancellation) ?? []];
        List<string> warnings = [.. found.Select(warning => warning.Message).Distinct()];
        if (error?.Divergence is var (episode, step))
        {
            warnings.Add(
                Invariant($"The free run diverges at step {step} of test episode {episode}, both counted from 0. ")
                + "Try a lower degree, --ridge or --horizon. If the plant itself is unstable, test short runs with --restart.");
        }

        return new(model, error, warnings);
    }

    /// <summary>Writes what <c>fit</c> and <c>search</c> both report.</summary>
    public void WriteOutcome(Utf8JsonWriter json)
    {
        json.WriteNominal(Model.Lifting);
        if (Test is null)
        {
            json.WriteNull("testRmse");
        }
        else
        {
            json.WriteArray("testRmse", Test.Rmse);
            json.WriteFinite("divergedAt", Test.Divergence?.Step);
        }

        json.WriteArray("warnings", Warnings);
    }

    public void WriteModel(Utf8JsonWriter json)
    {
        json.WriteNumber("size", Model.Size);
        json.WriteNumber("rank", Model.Rank);
        json.WriteNumber("regressors", Model.Regressors);
        json.WriteNumber("samples", Model.Samples);
        json.WriteFinite("sigmaMin", Model.SigmaMin);
        json.WriteFinite("residualNorm", Model.ResidualNorm);
        json.WriteArray("names", Model.Names);
        json.WriteRows("A", Rows(Model.A));
        json.WriteRows("B0", Rows(Model.B0));
        json.WriteRows("BTilde", Rows(Model.BTilde));
    }

    public void PrintModel(TextWriter output)
    {
        LiftingSpec lifting = Model.Lifting;
        output.WriteLine(Invariant($"Size:      {Model.Size} lifted states, {Model.Regressors} regressors, {Model.Samples} windows"));
        output.WriteLine(Invariant($"Rank:      {Model.Rank} of {Model.Regressors}, smallest singular value {Model.SigmaMin:G4}"));
        IEnumerable<string> nominal = lifting.Inputs.Concat(lifting.Outputs).Select(s => Invariant($"{s.Name} = {s.Nominal:G6}"));
        output.WriteLine($"Nominal:   {string.Join(", ", nominal)}");
        PrintTest(output);
        Predictor predictor = Model.NewPredictor();
        double?[] units = predictor.Regressors.Units();
        foreach ((Signal signal, double[] row) in lifting.Outputs.Zip(predictor.Coefficients))
        {
            int[] terms = [.. Enumerable.Range(0, row.Length).Where(j => row[j] != 0).OrderByDescending(j => Math.Abs(row[j]) * units[j])];
            output.WriteLine();
            output.WriteLine($"{signal.Name}, about the nominal, largest terms first:");
            foreach (int term in terms.Take(MostPrintedTerms))
            {
                output.WriteLine(Invariant($"  {row[term],14:G6}  {predictor.Regressors.Names[term]}"));
            }

            if (terms.Length > MostPrintedTerms)
            {
                output.WriteLine(Invariant($"  and {terms.Length - MostPrintedTerms} more; --json has them all"));
            }
        }
    }

    public void PrintTest(TextWriter output)
    {
        if (Test is not null)
        {
            string errors =
                string.Join(", ", Model.Lifting.Outputs.Zip(Test.Rmse, (signal, rmse) => Invariant($"{signal.Name} {rmse:G4}")));
            output.WriteLine(Test.Divergence is { } divergence
                ? Invariant($"Test RMSE: none, the free run diverges at step {divergence.Step}")
                : Invariant($"Test RMSE: {errors} over {Test.Steps} steps of free run"));
        }
    }

    // MathNet's own ToRowArrays divides by the number of columns, which is 0 without inputs.
    private static IEnumerable<double[]> Rows(Matrix<double> matrix) =>
        Enumerable.Range(0, matrix.RowCount).Select(i => Enumerable.Range(0, matrix.ColumnCount).Select(j => matrix[i, j]).ToArray());
}
