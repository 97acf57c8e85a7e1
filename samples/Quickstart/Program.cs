using Quickstart;

const int Runs = 100, Delay = 2, Steps = 600;
const double Tolerance = 1e-6;

Console.WriteLine(Regulator.Certificate);

var random = new Random(1);
var regulator = new Regulator();
double[] u = new double[1], y = new double[1];
int converged = 0, certified = 0;
for (int run = 0; run < Runs; run++)
{
    // A run starts as an episode of the data does: a uniform state, then uniform inputs until the window is full.
    double[] x = [Uniform(1.5), Uniform(1.5)];
    regulator.Reset();
    for (int k = 0; k < Delay; k++)
    {
        u[0] = Uniform(3);
        Plant.Measure(x, u, y);
        regulator.Record(u, y);
        Plant.Step(x, u);
    }

    certified += regulator.IsCertified ? 1 : 0;
    for (int k = 0; k < Steps; k++)
    {
        Plant.Measure(x, u, y);
        u[0] = regulator.Step(y[0]);
        Plant.Step(x, u);
    }

    converged += double.Hypot(x[0], x[1]) < Tolerance ? 1 : 0;
}

Console.WriteLine();
Console.WriteLine($"On the simulated plant, {converged} of {Runs} runs converged. {certified} of them started in the certified region.");
return converged == Runs ? 0 : 1;

double Uniform(double bound) => bound * ((2 * random.NextDouble()) - 1);
