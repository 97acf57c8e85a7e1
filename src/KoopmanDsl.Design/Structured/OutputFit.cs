using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Identification.Prediction;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Fitting;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Structured.StructuredThresholds;

namespace KoopmanDsl.Design.Structured;

/// <summary>
/// The newest output as a polynomial in the whitened window and the input, fitted to the first three quarters of the data.
/// </summary>
internal sealed class OutputFit
{
    private readonly double[][] _toWhite;

    /// <param name="samples">The data.</param>
    /// <param name="shape">The terms of the model.</param>
    /// <param name="ignored">Entries of the window that neither the model nor its bound may use. They are the first entries of z.</param>
    public OutputFit(Samples samples, StructuredShape shape, IReadOnlyList<int> ignored)
    {
        Monomial[] terms = [.. Terms(shape).Where(term => term.Factors[0] >= ignored.Count)];
        (Samples, Shape, Ignored) = (samples, shape, ignored);
        Training = (int)(samples.Count * 3L / 4);
        if (Training <= terms.Length)
        {
            throw new KoopmanException(
                Fault.TooFewRows,
                $"The design needs at least {((4 * (terms.Length + 1)) + 2) / 3} windows, "
                + $"to fit {terms.Length} coefficients on three quarters of them "
                + $"and test on the rest, and the data hold {samples.Count}. "
                + $"An episode gives {shape.Window.OutputDelay} fewer windows than it has rows. "
                + "Record more, or lower Delay or Degree.");
        }

        Whitening = Whitening.Of(samples, Training, ignored);
        _toWhite = Whitening.ToWhite.ToRowArrays();
        Outputs = Fit(terms);
        OutputRms = [.. Linear.SecondMoment(Outputs.Count, Trained(k => samples.Output(k).ToArray())).Diagonal().Select(Math.Sqrt)];
        Matrix<double> covariance = Linear.SecondMoment(Outputs.Count, Trained(Residual));
        IEnumerable<double> floor = OutputRms.Select((rms, i) => Math.Pow(SmallestResidual * rms, 2) + (ResidualRidge * covariance[i, i]));
        ResidualScale = (covariance + Linear.Diagonal(floor)).Cholesky().Factor;
    }

    public Samples Samples { get; }

    public StructuredShape Shape { get; }

    public IReadOnlyList<int> Ignored { get; }

    /// <summary>The number of samples that the fit has seen. The rest calibrate the bound.</summary>
    public int Training { get; }

    public Whitening Whitening { get; }

    public IReadOnlyList<Polynomial> Outputs { get; }

    public IReadOnlyList<double> OutputRms { get; }

    /// <summary>E, which gives the residual unit covariance.</summary>
    public Matrix<double> ResidualScale { get; }

    /// <summary>T⁻¹E: how a residual moves z.</summary>
    public Matrix<double> WhitenedResidual =>
        field ??= Whitening.ToWhite.SubMatrix(0, Whitening.Size, Shape.Window.NewestOutput, Outputs.Count) * ResidualScale;

    /// <summary>The map from [z; u] to the entries of φ that are not ignored.</summary>
    public double[][] ToSeen => field ??= Whitening.Joint.ToRowArrays()[Ignored.Count..];

    /// <summary>The RMS residual of the worst-fitted output, as a share of that output's RMS.</summary>
    public double RelativeError => ResidualScale.RowNorms(2).Zip(OutputRms, (error, rms) => error / rms).Max();

    /// <summary>The largest deviation in the data of each entry of the window, and then of each input.</summary>
    public double[] Reach => field ??=
    [
        .. Enumerable.Range(0, Whitening.Size + Samples.Layout.Inputs)
            .Select(entry => Enumerable.Range(0, Samples.Count).Max(k => Math.Abs(Samples.WindowAndInput(k)[entry]))),
    ];

    /// <summary>[z; u] of a sample.</summary>
    public double[] Variables(Samples samples, int sample) => [.. _toWhite.Times(samples.Window(sample)), .. samples.Input(sample)];

    /// <summary>The measured output less the model's, in the user's units.</summary>
    public double[] Residual(int sample) => Residual(Samples, sample);

    /// <summary>The same for a sample from elsewhere.</summary>
    public double[] Residual(Samples samples, int sample)
    {
        double[] variables = Variables(samples, sample), residual = new double[Outputs.Count];
        for (int i = 0; i < residual.Length; i++)
        {
            double measured = samples.Output(sample)[i], error = measured - Outputs[i].Evaluate(variables);
            residual[i] = Math.Abs(error) <= RoundedReading * Math.Abs(measured + Samples.Lifting.Outputs[i].Nominal) ? 0 : error;
        }

        return residual;
    }

    private static IEnumerable<Monomial> Terms(StructuredShape shape) => Monomial.All(shape.Window.Size, 1, shape.Degree).Concat(
        from input in Enumerable.Range(shape.Window.Size, shape.Window.Inputs)
        from monomial in Monomial.All(shape.Window.Size, 0, shape.InputDegree)
        select monomial * Monomial.Of(input));

    private IEnumerable<double[]> Trained(Func<int, double[]> select) => Enumerable.Range(0, Training).Select(select);

    private Polynomial[] Fit(Monomial[] terms)
    {
        var leastSquares = new LeastSquares(terms.Length, Samples.Layout.Outputs);
        double[] regressors = new double[terms.Length];
        for (int sample = 0; sample < Training; sample++)
        {
            double[] variables = Variables(Samples, sample);
            for (int term = 0; term < terms.Length; term++)
            {
                regressors[term] = terms[term].Evaluate(variables);
            }

            leastSquares.Add(regressors, Samples.Output(sample));
        }

        FactoredData.Finite(leastSquares);
        return [.. leastSquares.Solve(Samples.Lifting.Ridge).Coefficients.EnumerateRows().Select(row => new Polynomial(terms.Zip(row)))];
    }
}
