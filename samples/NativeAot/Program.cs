using System.Runtime.CompilerServices;
using NativeAot;

const int Steps = 2000;

var balancer = new Balancer();
double[] x = [0.2, 0], u = [0], y = [0];
long before = GC.GetAllocatedBytesForCurrentThread();
for (int k = 0; k < Steps; k++)
{
    Pendulum.Measure(x, u, y);
    u[0] = balancer.Step(y[0]);
    Pendulum.Step(x, u);
}

long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
Console.WriteLine(RuntimeFeature.IsDynamicCodeCompiled ? "Running on the JIT, until published." : "Running as native code.");
Console.WriteLine($"In {Steps} steps the simulated pendulum went from 0.2 to {x[0]:G2} rad, and the loop allocated {allocated} bytes.");
return balancer.IsCertified && Math.Abs(x[0]) < 1e-6 ? 0 : 1;
