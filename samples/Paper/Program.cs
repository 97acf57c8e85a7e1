using Paper;

if (args.Length > 1 || args is [['-', ..]])
{
    Console.Error.WriteLine(
        "Usage: Paper [FOLDER]. Runs the paper's experiments, and writes figures and numbers to FOLDER (artifacts/paper).");
    return 2;
}

var results = new Results(args is [var folder] ? folder : Path.Combine("artifacts", "paper"));
PredictionExperiment.Run(results);
FeasibilityCensus.Run(results);
ControlExperiment.Run(results);
Console.WriteLine($"\nFigures (SVG) and numbers (CSV) are in {results.Folder}");
return 0;
