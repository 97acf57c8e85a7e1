using Fractionator;

Moment[] run = Trial.Run();
Console.WriteLine($"{Servo.Certificate}\n\nOn the simulated column, at the end of each stage\n     top    side  bottom    duty");
foreach (Moment last in run.Chunk(Trial.Stage).Select(stage => stage[^1]))
{
    Console.WriteLine($"{last.Outputs[0],8:F2}{last.Outputs[1],8:F2}{last.Outputs[2],8:F2}{last.Inputs[2],8:F2}");
}

Console.WriteLine($"The bottom's lowest temperature is {run.Min(moment => moment.Outputs[2]):F2}.");

// The manual's figure is made by: dotnet run -c Release --project samples/Fractionator -- docs/images/fractionator.svg
string path = args is [var given] ? given : Path.Combine("artifacts", "fractionator.svg");
Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
File.WriteAllText(path, Figure.Of(run));
Console.WriteLine($"\nWrote {path}");
