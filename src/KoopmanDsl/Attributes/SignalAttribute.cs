namespace KoopmanDsl;

/// <summary>A signal of a system, in the user's units. Declared order is vector order.</summary>
public abstract class SignalAttribute : Attribute
{
    private protected SignalAttribute(string name, double min, double max) =>
        (Name, Min, Max, Nominal) = (name, min, max, new Signal(name, min, max).Nominal);

    /// <summary>The name, by which the parameters of equations bind to it.</summary>
    public string Name { get; }

    /// <summary>The lowest permitted value.</summary>
    public double Min { get; }

    /// <summary>The highest permitted value.</summary>
    public double Max { get; }

    /// <summary>The value at the operating point. The default is the middle of the range.</summary>
    public double Nominal { get; set; }

    /// <summary>Its column in a log: a header, or a number counted from 1. The default is the name.</summary>
    public object? Column { get; set; }
}

/// <summary>An input of a system: what the controller sets.</summary>
/// <param name="name">The name.</param>
/// <param name="min">The lowest value that the actuator may be given.</param>
/// <param name="max">The highest value that the actuator may be given.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true, Inherited = false)]
public sealed class InputAttribute(string name, double min, double max) : SignalAttribute(name, min, max)
{
    /// <summary>The whole samples before it acts. Unset, it is 0, or in an automatic lifting is chosen.</summary>
    public int DeadTime { get; set; }

    /// <summary>Where it goes when readings have been lost for the design's <c>Timeout</c>. Unset, it holds.</summary>
    public double Safe { get; set; } = double.NaN;

    /// <summary>Its fastest change, in its unit a second. No command of a tracking or a PID design passes it.</summary>
    public double Rate { get; set; } = double.NaN;

    /// <summary>Where it should rest, as far as limits and set points allow. It needs more inputs than set points.</summary>
    public double Prefer { get; set; } = double.NaN;
}

/// <summary>A signal that acts on a system and is measured, but never commanded.</summary>
/// <param name="name">The name.</param>
/// <param name="min">Its lowest expected value.</param>
/// <param name="max">Its highest expected value.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true, Inherited = false)]
public sealed class DisturbanceAttribute(string name, double min, double max) : SignalAttribute(name, min, max)
{
    /// <inheritdoc cref="InputAttribute.DeadTime"/>
    public int DeadTime { get; set; }

    /// <inheritdoc cref="OutputAttribute.ValidMin"/>
    public double ValidMin { get; set; } = double.NaN;

    /// <inheritdoc cref="OutputAttribute.ValidMax"/>
    public double ValidMax { get; set; } = double.NaN;
}

/// <summary>An output of a system: what the sensors read.</summary>
/// <param name="name">The name.</param>
/// <param name="min">The lowest permitted value.</param>
/// <param name="max">The highest permitted value.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true, Inherited = false)]
public sealed class OutputAttribute(string name, double min, double max) : SignalAttribute(name, min, max)
{
    /// <summary>The reading wraps round after so much, as an angle does after 360 degrees. Unset, it does not wrap.</summary>
    public double Period { get; set; } = double.NaN;

    /// <summary>A reading below this is a lost one.</summary>
    public double ValidMin { get; set; } = double.NaN;

    /// <summary>A reading above this is a lost one.</summary>
    public double ValidMax { get; set; } = double.NaN;

    /// <summary>A tracking design keeps it above this, as far as its model can foresee, even at the cost of a set point.</summary>
    public double KeepAbove { get; set; } = double.NaN;

    /// <summary>A tracking design keeps it below this, as far as its model can foresee, even at the cost of a set point.</summary>
    public double KeepBelow { get; set; } = double.NaN;
}

/// <summary>A state of a system. Only equations and <see cref="Coordinates.State"/> need states.</summary>
/// <param name="name">The name.</param>
/// <param name="min">The lowest permitted value.</param>
/// <param name="max">The highest permitted value.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct, AllowMultiple = true, Inherited = false)]
public sealed class StateAttribute(string name, double min, double max) : SignalAttribute(name, min, max);
