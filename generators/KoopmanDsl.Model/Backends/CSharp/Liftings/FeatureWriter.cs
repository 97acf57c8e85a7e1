using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Model.Backends.CSharp;

/// <summary>Writes the tables of a lifting's features, and the calls that fill the end of Ψ from the deviations at its start.</summary>
internal sealed class FeatureWriter
{
    private readonly int _window;
    private readonly string _scales;
    private readonly List<(string Kernel, string Table, int First, int Count)> _kinds = [];

    /// <summary>It writes the tables, so make it before a method of the file-local class is begun.</summary>
    public FeatureWriter(SourceFile source, LiftingDeclaration lifting, FeatureMap map)
    {
        _window = lifting.Layout.Size;
        _scales = source.Table("Scales", "The features are functions of x: each deviation of the window, times its scale.", [map.Scales]);
        int first = lifting.Size - lifting.Features.Count;
        void Add(string kernel, IReadOnlyList<Feature> features, string comment)
        {
            if (features.Count > 0)
            {
                _kinds.Add((kernel, source.Table(kernel, comment, map.Table(features)), first, features.Count));
                first += features.Count;
            }
        }

        Add("RadialBases", map.RadialBases, "A column for each exp(−‖x − centre‖²/2) − offset: its centre, then 0, then its offset.");
        Add("Fourier", map.Fourier, "A column for each cos(frequency·x + phase) − offset: its frequency, its phase, then its offset.");
    }

    public void Lift(CodeWriter code)
    {
        code.Gap();
        code.Lines(_kinds.Select(kind =>
            $"KoopmanFeatures.{kind.Kernel}(z[..{_window}], {_scales}, {kind.Table}, z.Slice({kind.First}, {kind.Count}));"));
    }

    public void LiftBatch(CodeWriter code) => code.Lines(_kinds.Select(kind =>
        $"KoopmanFeatures.{kind.Kernel}Batch(z[..({_window} * count)], {_scales}, {kind.Table}, "
        + $"z.Slice({kind.First} * count, {kind.Count} * count));"));
}
