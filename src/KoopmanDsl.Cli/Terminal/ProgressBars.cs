using Spectre.Console;

namespace KoopmanDsl.Cli.Terminal;

/// <summary>Shows the progress of named stages on standard error: bars on a terminal, and a line for each stage elsewhere.</summary>
internal static class ProgressBars
{
    /// <summary>Runs work that reports a stage's name and the share of it that is done.</summary>
    public static T Show<T>(TextWriter error, Func<Action<string, double>, T> work) =>
        error == Console.Error && !Console.IsErrorRedirected ? ShowBars(error, work) : ShowLines(error, work);

    /// <summary>Runs work that names each stage as it starts, which ends the one before.</summary>
    public static T ShowStages<T>(TextWriter error, Func<Action<string>, T> work) => Show(error, progress =>
    {
        string? current = null;
        return work(stage =>
        {
            progress(current ?? stage, current is null ? 0 : 1);
            progress(current = stage, 0);
        });
    });

    private static T ShowLines<T>(TextWriter error, Func<Action<string, double>, T> work)
    {
        HashSet<string> announced = [];
        return work((stage, share) =>
        {
            if (share < 1 && announced.Add(stage))
            {
                error.WriteLine($"{stage}...");
            }
        });
    }

    private static T ShowBars<T>(TextWriter error, Func<Action<string, double>, T> work)
    {
        Dictionary<string, ProgressTask> bars = [];
        return AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes }).Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context => work((stage, share) =>
            {
                bars[stage] = bars.GetValueOrDefault(stage) ?? context.AddTask(Markup.Escape(stage));
                bars[stage].Value = 100 * share;
            }));
    }
}
