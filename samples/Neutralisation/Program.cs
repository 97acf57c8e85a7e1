using Neutralisation;

if (args is ["play", var experiment, var log])
{
    Experiment.Play(experiment, log);
    return;
}

if (args is ["step", var flow, var stepLog])
{
    Experiment.Step(flow, stepLog);
    return;
}

Trial servo = Trial.Run("KoopmanDsl", new Servo().Step), pid = Trial.Run("Best PID", new PidController().Step);

Console.WriteLine($"{Servo.Certificate}\n\nOn the simulated tank  mean error  after set points  after loads  settled error  input noise");
foreach (Trial trial in (Trial[])[servo, pid])
{
    Console.Write($"{trial.Name,-21}{trial.MeanError,12:P2}{trial.AfterSetPoints,18:P2}{trial.AfterLoads,13:P2}");
    Console.WriteLine($"{trial.SettledError,15:P2}{trial.InputNoise,13:P2}");
}

// The manual's figure is made by: dotnet run -c Release --project samples/Neutralisation -- docs/images/neutralisation.svg
string path = args is [var given] ? given : Path.Combine("artifacts", "neutralisation.svg");
Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
File.WriteAllText(path, Figure.Of(servo, pid));
Console.WriteLine($"\nWrote {path}");
