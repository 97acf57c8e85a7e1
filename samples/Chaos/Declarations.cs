using KoopmanDsl;

namespace Chaos;

// Hénon's map about its fixed point. The log has 2,000 exact runs of three samples, and the design sees no equation.
[KoopmanSystem, Input("u", -12, 12), Output("y", -2.5, 2.5)]
public static partial class Map;

[Lifting(typeof(Map), Delay = 2, Degree = 2), CsvData("simulated-log.csv", Episode = "run", Noise = 0)]
public static partial class Model;

[SosDesign(typeof(Model), UsesPresentReading = true)]
public sealed partial class Tamer;

// The same model and the same proof, for comparison.
[SosDesign(typeof(Model), UsesPresentReading = true, MaxLawDegree = 1)]
public sealed partial class LinearTamer;
