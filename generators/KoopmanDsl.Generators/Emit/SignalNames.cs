using KoopmanDsl.Generators.Pipeline;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Generators.Emit;

/// <summary>Identifiers for the samples of a system's signals, whatever their names are.</summary>
/// <remarks>Each ends in an underscore and a lag, as no keyword and no other generated local does.</remarks>
internal sealed class SignalNames
{
    private const int LongestKept = 40;

    private readonly Dictionary<string, string> _stems = [];

    public SignalNames(SystemDeclaration system)
    {
        string[] names = [.. system.Variables.Concat(system.Outputs).Select(signal => signal.Name)];
        int next = 0;
        foreach (string name in names)
        {
            bool isPlain = name.Length is > 0 and <= LongestKept && char.IsLetter(name[0])
                && name.All(c => char.IsLetterOrDigit(c) || c == '_');
            string stem = name;
            while (!isPlain && names.Contains(stem))
            {
                stem = $"signal{++next}";
            }

            _stems[name] = stem;
        }
    }

    public string Of(SignalDeclaration signal, int lag = 0) => $"{_stems[signal.Name]}_{lag}";

    public string[] Of(IEnumerable<SignalDeclaration> signals) => [.. signals.Select(signal => Of(signal))];
}
