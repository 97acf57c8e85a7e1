using KoopmanDsl.Generators.Parsing;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Lqr;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Symbolics.Polynomials;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Tests.Support;

/// <summary>Stored files of the right shape, with seeded random numbers in place of a fit or a design.</summary>
internal sealed class MadeUpFiles(int seed = 1)
{
    private readonly Random _random = new(seed);

    /// <summary>The share of coefficients that are not zero.</summary>
    public double Density { get; init; } = 1;

    public int LawDegree { get; init; } = 2;

    /// <summary>Whether most rows of G go on past the diagonal.</summary>
    public bool HasSquareLevel { get; init; }

    /// <summary>Three digits read well in a snapshot.</summary>
    public int Digits { get; init; } = 15;

    /// <summary>What a tracking controller expects of its readings, in the window's units. Far beyond it, a jump is wild.</summary>
    public double Noise { get; init; } = 0.03;

    public CertificateParts Certificate { get; init; } =
        new("Made up for a test.", new Paragraph("Proven", "It \"proves\" nothing."))
        {
            IsVerified = true,
            RefutationRatio = 0.5,
            DecayRate = 0.9,
            UltimateLevel = 0.25,
            Coverage = 0.125,
        };

    /// <summary>A law to store as it is.</summary>
    public ControlLaw Law { get; set; }

    public StoredPredictor Predictor { get; set; }

    public List<AdditionalText> For(Compilation compilation)
    {
        ProjectDeclarations project = DeclarationReader.Read(compilation);
        AdditionalText Store(HostType type, Declaration declaration) =>
            Workbench.File(StoredFileName.Of(type, project.StoredTypes, _ => false), Text(type.QualifiedName, declaration));

        return
        [
            .. project.Liftings.Where(lifting => lifting.Declaration?.HasData == true)
                .Select(lifting => Store(lifting.Type, lifting.Declaration)),
            .. project.Designs.Where(design => design.Declaration is not null).Select(design => Store(design.Type, design.Declaration)),
        ];
    }

    public string Text(string type, Declaration declaration) => StoredFile.Write(type, declaration, "00", Content(declaration));

    /// <summary>The stored numbers of the last design, or of the last lifting.</summary>
    public (ControlLaw Law, StoredPredictor Predictor) Last { get; private set; }

    public ProcessModel LastModel { get; private set; }

    private (string, Json)[] Content(Declaration declaration)
    {
        if (declaration is LiftingDeclaration { ProcessFeature: not null } process)
        {
            return [("model", (LastModel = new MadeUpProcess(_random, Digits).Model(process)).ToJson())];
        }

        if (declaration is TrackingDeclaration tracking)
        {
            MadeUpProcess madeUp = new(_random, Digits);
            TrackingLaw law = tracking is PidDeclaration pid ? madeUp.Pid(pid) : madeUp.Law(tracking);
            return [("law", law.ToJson()), ("certificate", Certificate.ToJson()), .. madeUp.Evidence(law, Noise)];
        }

        if (declaration is LiftingDeclaration lifting)
        {
            (int size, int inputs) = (lifting.Size, lifting.Inputs.Count);
            double[][] Matrix(int columns) => [.. Enumerable.Range(0, size).Select(_ => Row(columns))];
            double[][] Products() => Matrix(lifting.IsLinear ? 0 : inputs * size);
            Last = (Last.Law, Predictor ?? new(Matrix(size), Matrix(inputs), Products()) { Features = MakeFeatures(lifting) });
            return [("predictor", Last.Predictor.ToJson())];
        }

        Last = (Law ?? MakeLaw((DesignDeclaration)declaration), Last.Predictor);
        CertificateParts certificate = declaration is LqrDeclaration
            ? new("Not certified.")
            : Certificate;
        return [("law", Last.Law.ToJson()), ("certificate", certificate.ToJson())];
    }

    private FeatureMap MakeFeatures(LiftingDeclaration lifting)
    {
        int size = lifting.Layout.Size;
        Feature Basis(double[] centre) => new(centre, 0, Math.Round(Math.Exp(-centre.Sum(x => x * x) / 2), Digits));
        Feature Wave(double phase) => new(Row(size), phase, Math.Round(Math.Cos(phase), Digits));
        return lifting.Features.Count == 0 ? null : new(
            [.. Row(size).Select(scale => Math.Round(1 + scale, Digits))],
            [.. Enumerable.Range(0, lifting.Features.RadialBases).Select(_ => Basis(Row(size)))],
            [.. Row(lifting.Features.Fourier).Select(Wave)]);
    }

    private ControlLaw MakeLaw(DesignDeclaration design)
    {
        bool isLifted = design is not StructuredDeclaration;
        int features = isLifted ? design.Lifting.Size : design.Lifting.Layout.Size;
        Polynomial Random(int degree) => new(Monomial.All(features, 1, degree).Select(monomial => (monomial, Number())));
        return new(
            isLifted,
            [.. Enumerable.Range(1, features).Select(length => Row(HasSquareLevel && length % 3 > 0 ? features : length))],
            [.. design.Lifting.Inputs.Select(_ => Random(design is LqrDeclaration ? 1 : LawDegree))],
            design is LiftedDeclaration ? Polynomial.Constant(50) + Random(2) : null);
    }

    private double[] Row(int length) => [.. Enumerable.Range(0, length).Select(_ => Number())];

    private double Number() => _random.NextDouble() < Density ? Math.Round(_random.NextDouble() - 0.5, Digits) : 0;
}
