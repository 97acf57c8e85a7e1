using System.Numerics;
using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Model.Loops;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>A law and its proof, not yet checked.</summary>
/// <param name="Law">The law.</param>
/// <param name="Proof">Its proof.</param>
/// <param name="Radius">The mean radius of the region, in standard deviations of the data.</param>
/// <param name="Problem">The program that gave it.</param>
internal sealed record StructuredCandidate(ControlLaw Law, StructuredProof Proof, double Radius, SdpProblem Problem);

/// <summary>
/// One instance of the <c>Structured</c> program: a model, a ball and a decay rate. It fills in the numbers and reads the answer.
/// </summary>
internal sealed class StructuredProblem
{
    /// <summary>The least eigenvalue of each Gram matrix: far above rounding, and far below P.</summary>
    private const double Margin = 1e-7;

    /// <summary>With noise the size still counts a little, so that the region does not flatten where the noise does not reach.</summary>
    private const double SizeWeightWithNoise = 0.01;

    private static readonly SdpSettings Settings = new() { GapTolerance = 1e-6 };

    private readonly LiftingSpec _lifting;
    private readonly UncertainModel _model;
    private readonly Matrix<double> _toBall;
    private readonly Matrix<double> _inputUnit;
    private readonly double _radius;
    private readonly double _decayRate;

    public StructuredProblem(OutputFit fit, UncertainModel model, double radius, double decayRate)
    {
        (_lifting, _radius, _decayRate) = (fit.Samples.Lifting, radius, decayRate);
        _toBall = fit.Whitening.ToWhite / radius;
        _inputUnit = Linear.Diagonal(fit.Whitening.InputScales) * radius;

        // With ‖E‖ = 1, τ is of the size of P.
        _model = model.InBall(radius).WithResidualUnit(radius / fit.WhitenedResidualScale);
    }

    /// <summary>From the program's [z; u], whose inputs are scaled as z is, to the model's.</summary>
    private Matrix<double> Units => Linear.Identity(_toBall.RowCount).DiagonalStack(_inputUnit);

    public static StructuredShape ShapeOf(LiftingSpec lifting) =>
        new(lifting.Layout(), lifting.Degree, lifting.Model == SurrogateModel.Bilinear);

    public SosSolution Solve(StructuredShape shape, bool noisy, DesignSession session) =>
        session.Solve(
            session.Program(StructuredProgram.NameOf(shape), () => StructuredProgram.Build(shape)), Arguments(noisy), Settings, Margin);

    /// <summary>The law of a solution as a polynomial in the window, with its proof, or null where it has none.</summary>
    public StructuredCandidate? Read(SosSolution solution)
    {
        if (!solution.HasPoint || !(solution.Scalar("tau") > 0)
            || Matrix<double>.Build.DenseOfArray(solution.Symmetric("P")).CholeskyOrNull() is not { } shape)
        {
            return null;
        }

        Matrix<double> inverse = shape.LowerInverse();
        Polynomial[][] gain =
            _inputUnit.ToPolynomials().Times(solution.Polynomials("L")).Times(inverse.TransposeThisAndMultiply(inverse).ToPolynomials());
        Polynomial[] ballFromWindow = _toBall.ToPolynomials().TimesVariables();
        var law = new ControlLaw(
            false, (inverse * _toBall).ToRowArrays(), [.. gain.TimesVariables().Select(u => u.Substitute(ballFromWindow))], null);

        (Polynomial[][] drift, Polynomial[][] input) = _model.Split();
        double tau = solution.Scalar("tau");
        double level = _model.UltimateLevel(tau, _decayRate);
        var proof = new StructuredProof(
            _model,
            _decayRate,
            level,
            tau,
            shape.ToRowArrays(),
            gain,
            drift.Plus(input.Times(gain)),
            solution.Witness(StructuredProgram.Decrease),
            [.. _lifting.Inputs.Select((_, i) => solution.Witness(StructuredProgram.InputBound(i)))]);
        return new(law, proof, _radius * Math.Exp(shape.Diagonal().Average(Math.Log)), solution.Problem);
    }

    /// <summary>Of the linearised modes that decay more slowly than λ, the one that the input moves least, by Hautus's test.</summary>
    public (double Magnitude, double Authority) WeakestSlowMode()
    {
        Matrix<Complex> linear = Dynamics()
            .Select(row => row.Select(entry => entry[Monomial.One]).ToArray()).ToArray()
            .ToMatrix().ToComplex();
        Matrix<Complex> state = Matrix<Complex>.Build.DenseIdentity(linear.RowCount, linear.ColumnCount);
        return linear.SubMatrix(0, linear.RowCount, 0, linear.RowCount).Map(entry => entry.Real).Evd().EigenValues
            .Where(pole => pole.Magnitude >= _decayRate)
            .Select(pole => (pole.Magnitude, Authority: (linear - (pole * state)).Svd(false).S.Min(value => value.Real)))
            .Append((Magnitude: 0, Authority: double.PositiveInfinity))
            .MinBy(mode => mode.Authority);
    }

    private Matrix<double> ResidualInBall(UncertainModel model) =>
        _toBall.SubMatrix(0, _toBall.RowCount, _lifting.Layout().NewestOutput, model.Outputs.Count) * model.ResidualScale.ToMatrix();

    /// <summary>[A(z) B(z)]. Each row of ξ⁺ is an older entry of ξ, the present input, or the model.</summary>
    private Polynomial[][] Dynamics()
    {
        WindowLayout layout = _lifting.Layout();
        (Polynomial[][] drift, Polynomial[][] input) = _model.Split();
        Polynomial[][] known = _model.Whitening.ToMatrix().DiagonalStack(Linear.Identity(layout.Inputs)).ToPolynomials();
        Polynomial[][] next =
            layout.Successor(known[..layout.Size], known[layout.Size..], [.. drift.Zip(input, (a, b) => a.Concat(b).ToArray())]);
        return _toBall.ToPolynomials().Times(next).Times(Units.ToPolynomials());
    }

    private SosArguments Arguments(bool noisy)
    {
        int n = _toBall.RowCount;
        Polynomial[][] dynamics = Dynamics();
        Matrix<double> e = ResidualInBall(_model), eet = e.TransposeAndMultiply(e), h = _model.Bound.ToMatrix() * Units;
        SosArguments arguments = new SosArguments()
            .Set("A", [.. dynamics.Select(row => row[..n])])
            .Set("B", [.. dynamics.Select(row => row[n..])])
            .Set("EEt", eet.At)
            .Set("H", h.At)
            .Set("lambda2", _decayRate * _decayRate)
            .Set("InverseInputBound", (i, _) => _inputUnit[i, i] / _lifting.Inputs[i].Room())
            .Set("SizeWeight", noisy ? SizeWeightWithNoise : 1)
            .Set("NoiseWeight", noisy ? 1 : 0);
        foreach ((int entry, Signal signal) in _lifting.WindowSignals().Index())
        {
            double[] row = [.. _model.Whitening[entry].Select(value => value / signal.Room())];
            arguments.Set(StructuredProgram.SignalRange(entry), (i, j) => row[i] * row[j]);
        }

        return arguments;
    }
}
