using System.Numerics;

namespace KoopmanDsl.Benchmarks;

/// <summary>
/// The baseline of a stable single loop: the PI with the least mean error on the true equations and the scored programme itself, among
/// those whose sensitivity peak at every set point is within a tracking design's default limit.
/// </summary>
internal sealed class BestPi
{
    private const double PeakLimit = 1.6;
    private const int Frequencies = 400, GridSide = 15, Zooms = 4;

    private readonly SimulatedProcess _process;
    private readonly (Complex Z, Complex Plant)[][] _responses;

    private BestPi(SimulatedProcess process)
    {
        _process = process;
        _responses = [.. process.Points.Select(point => FrequencyResponse(InputAtRest(point[0])))];
    }

    private int SamplesToRest => 10 * _process.Dwell;

    /// <summary>Searches a grid of the logarithms of both settings, which then closes in on its best point.</summary>
    public static (double Gain, double IntegralTime, double Error) Of(SimulatedProcess process)
    {
        BestPi search = new(process);
        double steepest = search._responses.Select(response => response[0].Plant.Real).MaxBy(Math.Abs);
        (double Gain, double IntegralTime, double Error) best = (1 / steepest, 0.1 * process.Dwell * process.SampleTime, double.NaN);
        for (int zoom = 0; zoom < Zooms; zoom++)
        {
            double[] factors = [.. Enumerable.Range(-GridSide / 2, GridSide).Select(i => Math.Exp(0.5 * i / Math.Pow(3, zoom)))];
            best = (
                from gain in factors.Select(factor => factor * best.Gain)
                from time in factors.Select(factor => factor * best.IntegralTime)
                where time > process.SampleTime && search.IsRobust(gain, time)
                select (gain, time, Error: search.Error(gain, time))).MinBy(trial => trial.Error);
        }

        return best;
    }

    private bool IsRobust(double gain, double integralTime) => _responses.SelectMany(response => response).All(point =>
        (1 + (point.Plant * gain * (1 + (_process.SampleTime / integralTime / (point.Z - 1))))).Magnitude >= 1 / PeakLimit);

    // The integral follows the input that is applied, so it cannot wind up.
    private double Error(double gain, double integralTime)
    {
        double integral = (_process.Low[0] + _process.High[0]) / 2;
        return _process.Score((setPoint, y) =>
        {
            double u = Math.Clamp((gain * (setPoint[0] - y[0])) + integral, _process.Low[0], _process.High[0]);
            integral += (u - integral) * _process.SampleTime / integralTime;
            return [u];
        }).Mean;
    }

    private double[] Hold(SimulatedProcess.Plant plant, double input) => [.. Enumerable.Range(0, SamplesToRest).Select(_ =>
    {
        plant.Apply([input]);
        return plant.Output[0];
    })];

    private double InputAtRest(double output)
    {
        double Miss(double input) => Hold(_process.Started(new(0)), input)[^1] - output;
        (double low, double high) = (_process.Low[0], _process.High[0]);
        bool rises = Miss(low) < Miss(high);
        for (int halving = 0; halving < 20; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = (Miss(middle) < 0) == rises ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>From the response to a small step.</summary>
    private (Complex Z, Complex Plant)[] FrequencyResponse(double input)
    {
        SimulatedProcess.Plant plant = _process.Started(new(0));
        double step = 1e-3 * (_process.High[0] - _process.Low[0]);
        double[] outputs = [Hold(plant, input)[^1], .. Hold(plant, input + step)];
        double[] pulse = [.. outputs.Zip(outputs.Skip(1), (before, after) => (after - before) / step)];
        return
        [
            .. from i in Enumerable.Range(1, Frequencies)
               let z = Complex.FromPolarCoordinates(1, Math.PI * Math.Pow(1e-4, 1 - ((double)i / Frequencies)))
               select (z, pulse.Reverse().Aggregate(Complex.Zero, (later, now) => (later + now) / z)),
        ];
    }
}
