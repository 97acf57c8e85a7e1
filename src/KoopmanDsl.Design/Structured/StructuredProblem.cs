using System.Numerics;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>A law and its proof, not yet checked.</summary>
/// <param name="Law">The law.</param>
/// <param name="Proof">Its proof.</param>
/// <param name="Region">The lower-triangular map from the unit ball to the region, in standard deviations of the data.</param>
/// <param name="Problem">The program that gave it.</param>
/// <param name="HeldOut">How the bound that the proof assumes fared on held-out windows.</param>
internal sealed record StructuredCandidate(
    ControlLaw Law, StructuredProof Proof, Matrix<double> Region, SdpProblem Problem, HeldOut HeldOut);

/// <summary>
/// One instance of the <c>Structured</c> program: a model, a ball and a decay rate. It fills in the numbers and reads the answer.
/// </summary>
internal sealed class StructuredProblem
{
    private static readonly SdpSettings Settings = new() { GapTolerance = SolverGap };

    private readonly LiftingSpec _lifting;
    private readonly UncertainModel _model;
    private readonly Matrix<double> _toBall;
    private readonly Matrix<double> _inputUnit;
    private readonly Matrix<double> _residual;
    private readonly Matrix<double> _ball;
    private readonly double[] _reach;
    private readonly double _decayRate;

    public StructuredProblem(OutputFit fit, UncertainModel model, double radius, double decayRate)
        : this(fit, model, Linear.Identity(fit.Whitening.Size) * radius, decayRate)
    {
    }

    /// <param name="fit">The model's fit.</param>
    /// <param name="model">The model with its bound, in whitened coordinates.</param>
    /// <param name="ball">The lower-triangular map from the program's unit ball to those coordinates.</param>
    /// <param name="decayRate">λ.</param>
    public StructuredProblem(OutputFit fit, UncertainModel model, Matrix<double> ball, double decayRate)
    {
        (_lifting, _reach, _ball, _decayRate) = (fit.Samples.Lifting, fit.Reach, ball, decayRate);
        _toBall = ball.LowerInverse() * fit.Whitening.ToWhite;
        _inputUnit = Linear.Diagonal(fit.Whitening.InputScales) * Envelope.MeanRadius(ball);

        // With ‖E‖ = 1, τ is of the size of P.
        Matrix<double> residual = ball.LowerInverse() * fit.WhitenedResidual;
        _model = model.InBall(ball).WithResidualUnit(1 / residual.FrobeniusNorm());
        _residual = residual / residual.FrobeniusNorm();
    }

    /// <summary>From the program's [z; u], whose inputs are scaled as z is, to the model's.</summary>
    private Matrix<double> Units => Linear.Identity(_toBall.RowCount).DiagonalStack(_inputUnit);

    public static StructuredShape ShapeOf(LiftingSpec lifting) =>
        new(lifting.Layout(), lifting.Degree, lifting.Model == SurrogateModel.Bilinear);

    public SosSolution Solve(StructuredSetting setting, bool noisy, DesignSession session) => session.Solve(
        session.Program(StructuredProgram.NameOf(setting.Law), () => StructuredProgram.Build(setting.Law)),
        Arguments(setting, noisy),
        Settings,
        setting.Margin);

    /// <summary>The law of a solution as a polynomial in the window, with its proof, or null where it has none.</summary>
    public StructuredCandidate? Read(SosSolution solution, HeldOut heldOut)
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
        return new(law, proof, _ball * shape, solution.Problem, heldOut);
    }

    /// <summary>The poles of the model at the operating point, with no controller.</summary>
    public IEnumerable<Complex> Poles() => Linearised().SubMatrix(0, _ball.RowCount, 0, _ball.RowCount).Evd().EigenValues;

    /// <summary>Of the linearised modes that decay more slowly than λ, the one that the input moves least, by Hautus's test.</summary>
    public (double Magnitude, double Authority) WeakestSlowMode()
    {
        Matrix<Complex> linear = Linearised().ToComplex();
        Matrix<Complex> state = Matrix<Complex>.Build.DenseIdentity(linear.RowCount, linear.ColumnCount);
        return Poles()
            .Where(pole => pole.Magnitude >= _decayRate)
            .Select(pole => (pole.Magnitude, Authority: (linear - (pole * state)).Svd(false).S.Min(value => value.Real)))
            .Append((Magnitude: 0, Authority: double.PositiveInfinity))
            .MinBy(mode => mode.Authority);
    }

    private Matrix<double> Linearised() =>
        Dynamics().Select(row => row.Select(entry => entry[Monomial.One]).ToArray()).ToArray().ToMatrix();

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

    private SosArguments Arguments(StructuredSetting setting, bool noisy)
    {
        int n = _toBall.RowCount;
        Polynomial[][] dynamics = Dynamics();
        Matrix<double> eet = _residual.TransposeAndMultiply(_residual), h = _model.Bound.ToMatrix() * Units;
        Matrix<double> spread = _ball.LowerInverse() * setting.Spread;
        SosArguments arguments = new SosArguments()
            .Set("A", [.. dynamics.Select(row => row[..n])])
            .Set("B", [.. dynamics.Select(row => row[n..])])
            .Set("EEt", eet.At)
            .Set("H", h.At)
            .Set("lambda2", _decayRate * _decayRate)
            .Set("InverseInputBound", (i, _) => _inputUnit[i, i] / Math.Min(_lifting.Inputs[i].Room(), InputReach * _reach[n + i]))
            .Set("F", (spread / spread.FrobeniusNorm()).At)
            .Set("SizeWeight", noisy ? setting.SizeWeight : 1)
            .Set("NoiseWeight", noisy ? 1 : 0);
        foreach ((int entry, Signal signal) in _lifting.WindowSignals().Index().Skip(_lifting.Layout().FirstOutput))
        {
            double[] row = [.. _model.Whitening[entry].Select(value => value / Math.Min(signal.Room(), OutputReach * _reach[entry]))];
            arguments.Set(StructuredProgram.SignalRange(entry), (i, j) => row[i] * row[j]);
        }

        return arguments;
    }
}
