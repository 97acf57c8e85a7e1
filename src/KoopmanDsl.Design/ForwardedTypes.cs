// A library that was compiled against release 0.2 looks for these types in this assembly. Their own projects list their members.
#pragma warning disable RS0016
using System.Runtime.CompilerServices;
using KoopmanDsl.Design;

[assembly: TypeForwardedTo(typeof(DataSet))]
[assembly: TypeForwardedTo(typeof(Episode))]
[assembly: TypeForwardedTo(typeof(Fault))]
[assembly: TypeForwardedTo(typeof(KoopmanException))]
[assembly: TypeForwardedTo(typeof(LinearSystem))]
[assembly: TypeForwardedTo(typeof(LogOptions))]
[assembly: TypeForwardedTo(typeof(Observability))]
[assembly: TypeForwardedTo(typeof(PlantEquations))]
[assembly: TypeForwardedTo(typeof(PlantFunction))]
[assembly: TypeForwardedTo(typeof(PlantStep))]
[assembly: TypeForwardedTo(typeof(Surrogate))]
[assembly: TypeForwardedTo(typeof(Warning))]
[assembly: TypeForwardedTo(typeof(WarningKind))]
