using System.Text.Json;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Identification.Search;

namespace KoopmanDsl.Cli.Modelling;

/// <summary>What <c>fit</c> and <c>search</c> both report of a model: its error on the test, and the warnings of data and fit.</summary>
internal sealed record FitOutcome(RunnableModel Model, FreeRunError? Test, IReadOnlyList<string> Warnings)
{
    public static FitOutcome Of(RunnableModel model, TrainingData training, TestData? test, CancellationToken cancellation)
    {
        FreeRunError? error = test?.Run(model, cancellation);
        Warning[] found = [.. training.Data.GetWarnings(cancellation), .. model.Warnings, .. test?.Data.GetWarnings(cancellation) ?? []];
        List<string> warnings = [.. found.Select(warning => warning.Message).Distinct()];
        if (test?.Data == training.Data)
        {
            warnings.Add("The test runs on the training rows, which flatter a model. Hold some out with --rows and --test-rows.");
        }

        if (error?.Divergence is var (episode, step))
        {
            warnings.Add(
                Invariant($"The free run diverges at step {step} of test episode {episode}, both counted from 0. ")
                + "Try a lower degree, --ridge or --horizon. If the plant itself is unstable, test short runs with --restart.");
        }

        return new(model, error, warnings);
    }

    public void Write(Utf8JsonWriter json)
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
}
