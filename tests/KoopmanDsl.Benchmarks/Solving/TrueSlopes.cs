using MathNet.Numerics.LinearAlgebra;
using Complex = System.Numerics.Complex;

namespace KoopmanDsl.Benchmarks;

/// <summary>A simulated process's equations, linearised where they rest at a set point.</summary>
internal sealed class TrueSlopes(SimulatedProcess process, double[] setPoint)
{
    private const int Stages = 30, NewtonSteps = 5, Squarings = 24;

    private readonly int _states = process.Start.Length, _inputs = process.Low.Length;

    /// <summary>From held inputs to sampled outputs, at frequencies in radians a sample.</summary>
    public Matrix<Complex>[] Response(double[] frequencies)
    {
        Matrix<double> slopes = Jacobian(Rest()), identity = Matrix<double>.Build.DenseIdentity(_states + _inputs);
        Matrix<double> flow = slopes.SubMatrix(0, _states, 0, slopes.ColumnCount).Stack(Matrix<double>.Build.Dense(_inputs, slopes.ColumnCount));
        Matrix<Complex> held = (identity + (flow * Math.ScaleB(process.SampleTime, -Squarings))).Power(1 << Squarings).ToComplex();
        (Matrix<Complex> a, Matrix<Complex> b) = (held.SubMatrix(0, _states, 0, _states), held.SubMatrix(0, _states, _states, _inputs));
        Matrix<Complex> c = slopes.SubMatrix(_states, _inputs, 0, _states).ToComplex();
        return [.. frequencies.Select(frequency => Complex.FromPolarCoordinates(1, frequency))
            .Select(z => c * ((z * Matrix<Complex>.Build.DenseIdentity(_states)) - a).Solve(b) / Complex.Pow(z, process.DeadTime))];
    }

    /// <summary>The state and the inputs, by Newton's method, as the outputs are led from their start to the set point.</summary>
    private Vector<double> Rest()
    {
        Vector<double> point = CreateVector.DenseOfEnumerable(process.Start.Concat(process.Low.Zip(process.High, (a, b) => (a + b) / 2)));
        for (int step = 0; step < Stages * NewtonSteps; step++)
        {
            double share = ((step / NewtonSteps) + 1.0) / Stages;
            double[] aim = [.. new double[_states], .. process.Read(process.Start).Zip(setPoint, (from, to) => double.Lerp(from, to, share))];
            point -= Jacobian(point).Solve(Equations(point) - CreateVector.Dense(aim));
        }

        return point;
    }

    private Vector<double> Equations(Vector<double> point)
    {
        double[] state = [.. point.Take(_states)];
        return CreateVector.DenseOfEnumerable(process.Flow(state, [.. point.Skip(_states)]).Concat(process.Read(state)));
    }

    private Matrix<double> Jacobian(Vector<double> point) => Matrix<double>.Build.DenseOfColumnVectors(point.Select((value, j) =>
    {
        Vector<double> step = CreateVector.Dense(point.Count, i => i == j ? 1e-4 * (Math.Abs(value) + 1e-4) : 0);
        return (Equations(point + step) - Equations(point - step)) / (2 * step[j]);
    }));
}
