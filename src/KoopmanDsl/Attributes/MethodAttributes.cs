namespace KoopmanDsl;

/// <summary>Marks the static method of a system that gives dx/dt. It is integrated by RK4, with the input held.</summary>
/// <remarks>Parameters bind to states and inputs by name. Several results are a tuple, in the order of the states.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DerivativeAttribute : Attribute;

/// <summary>Marks the static method of a system that gives the state one sample later.</summary>
/// <remarks>Parameters bind to states and inputs by name. Several results are a tuple, in the order of the states.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class TransitionAttribute : Attribute;

/// <summary>Marks the static method of a system that gives the outputs.</summary>
/// <remarks>Parameters bind to states and inputs by name. Several results are a tuple, in the order of the outputs.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class MeasurementAttribute : Attribute;

/// <summary>Marks a static method of a lifting as one more dictionary function. It must vanish at the operating point.</summary>
/// <remarks>Parameters bind to the window by name, in the user's units: <c>y_1</c> is y one sample ago.</remarks>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ObservableAttribute : Attribute;
