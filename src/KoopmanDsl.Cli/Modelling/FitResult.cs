using System.Text.Json;
using KoopmanDsl.Identification.Prediction;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Cli.Modelling.ModellingThresholds;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What <c>fit</c> prints of its model.</summary>
internal sealed record FitResult(Surrogate Model, double? SampleTime, FitOutcome Outcome)
{
    public void Write(Utf8JsonWriter json)
    {
        json.WriteStructure(Model.Lifting, Model.Lifting.Model.Flag());
        json.WriteFinite("sampleTime", SampleTime);
        Outcome.Write(json);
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

    public void Print(TextWriter output)
    {
        LiftingSpec lifting = Model.Lifting;
        output.WriteLine(Invariant($"Size:      {Model.Size} lifted states, {Model.Regressors} regressors, {Model.Samples} windows"));
        output.WriteLine(Invariant($"Rank:      {Model.Rank} of {Model.Regressors}, smallest singular value {Model.SigmaMin:G4}"));
        IEnumerable<string> nominal = lifting.Inputs.Concat(lifting.Outputs).Select(s => Invariant($"{s.Name} = {s.Nominal:G6}"));
        output.WriteLine($"Nominal:   {string.Join(", ", nominal)}");
        Outcome.PrintTest(output);
        Predictor predictor = Model.NewPredictor();

        // A feature is of the order of 1.
        double[] units = [.. predictor.Regressors.Units().Select(unit => unit ?? 1)];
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

    // MathNet's own ToRowArrays divides by the number of columns, which is 0 without inputs.
    private static IEnumerable<double[]> Rows(Matrix<double> matrix) =>
        Enumerable.Range(0, matrix.RowCount).Select(i => Enumerable.Range(0, matrix.ColumnCount).Select(j => matrix[i, j]).ToArray());
}
