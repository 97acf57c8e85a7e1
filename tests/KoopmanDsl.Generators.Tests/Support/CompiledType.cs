using System.Reflection;

namespace KoopmanDsl.Generators.Tests.Support;

internal delegate void Map(ReadOnlySpan<double> x, Span<double> result);

internal delegate void Map2(ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> result);

internal delegate void InPlace(Span<double> x, ReadOnlySpan<double> u);

internal delegate void Jacobians(ReadOnlySpan<double> x, ReadOnlySpan<double> u, Span<double> byState, Span<double> byInput);

internal delegate int FreeRun(ReadOnlySpan<double> xi, ReadOnlySpan<double> inputs, Span<double> outputs);

internal delegate void Recorder(ReadOnlySpan<double> u, ReadOnlySpan<double> y);

internal delegate void Amender(ReadOnlySpan<double> u);

internal delegate ReadOnlySpan<double> SpanStep(ReadOnlySpan<double> y);

/// <summary>Calls the members of a type that was compiled in a test. Instance members share one default instance.</summary>
internal sealed class CompiledType(Type type)
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    private object _instance;

    public object Instance => _instance ??= Activator.CreateInstance(type);

    public T Method<T>(string name)
        where T : Delegate
    {
        MethodInfo method = type.GetMethod(name, Any, [.. typeof(T).GetMethod("Invoke").GetParameters().Select(p => p.ParameterType)]);
        return method.IsStatic ? method.CreateDelegate<T>() : method.CreateDelegate<T>(Instance);
    }

    public T Get<T>(string name) => type.GetField(name) is { } constant ? (T)constant.GetValue(null) : Method<Func<T>>("get_" + name)();

    public double[] Call(string name, double[] x, int length)
    {
        double[] result = Filled(length);
        Method<Map>(name)(x, result);
        return result;
    }

    public double[] Call(string name, double[] x, double[] u, int length)
    {
        double[] result = Filled(length);
        Method<Map2>(name)(x, u, result);
        return result;
    }

    /// <summary>Runs one of the user's own methods, as the C# compiler understood it.</summary>
    public double[] Run(string name, double[] arguments) => type.GetMethod(name, Any).Invoke(null, [.. arguments.Cast<object>()]) switch
    {
        System.Runtime.CompilerServices.ITuple tuple => [.. Enumerable.Range(0, tuple.Length).Select(i => (double)tuple[i])],
        var value => [(double)value],
    };

    /// <summary>A result buffer in which an entry that is never written shows.</summary>
    public static double[] Filled(int length) => [.. Enumerable.Repeat(double.NaN, length)];
}
