namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the classical Runge-Kutta step, with the input held, and its exact Jacobians.</summary>
internal sealed class RungeKuttaWriter(string derivative, string[] states, string[] inputs)
{
    private static readonly (string Advance, string Weight)[] Stages =
    [
        ("0", "SampleTime / 6"),
        ("SampleTime / 2", "SampleTime / 3"),
        ("SampleTime / 2", "SampleTime / 3"),
        ("SampleTime", "SampleTime / 6"),
    ];

    public void Step(CodeWriter code)
    {
        code.Lines(Stages.Select((_, stage) => Slopes(stage)));
        code.Lines(states.Select((state, i) =>
            $"x[{i}] = {state} + SampleTime / 6 * ({Slope(0, i)} + 2 * {Slope(1, i)} + 2 * {Slope(2, i)} + {Slope(3, i)});"));
    }

    public void Jacobians(CodeWriter code)
    {
        int scratch = 2 * states.Length * (states.Length + inputs.Length);
        code.Line($"KoopmanSensitivity chain = new(StateCount, byState, byInput, stackalloc double[{scratch}]);");
        for (int stage = 0; stage < Stages.Length; stage++)
        {
            code.Lines(stage > 0 ? [Slopes(stage - 1)] : []);
            code.Line($"{derivative}Jacobians({Point(stage)}, chain.StageByState, chain.StageByInput);");
            code.Line($"chain.AddStage(advance: {Stages[stage].Advance}, weight: {Stages[stage].Weight});");
        }
    }

    private static string Slope(int stage, int state) => $"k{stage + 1}x{state}";

    private string Slopes(int stage) =>
        $"{derivative}({Point(stage)}, {CSharpText.List(states.Select((_, i) => $"out double {Slope(stage, i)}"))});";

    private string Point(int stage) => CSharpText.List(
        [.. states.Select((state, i) => stage == 0 ? state : $"{state} + {Stages[stage].Advance} * {Slope(stage - 1, i)}"), .. inputs]);
}
