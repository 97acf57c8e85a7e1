using KoopmanDsl;

namespace Tanks;

// No equations: only what the log holds, the permitted ranges, and where the rig should rest.
[KoopmanSystem(SampleTime = 0.05)]
[Input("pump1", 0, 10, Nominal = 5.5, Column = "Pump 1 (V)"), Input("pump2", 0, 10, Nominal = 3.5, Column = "Pump 2 (V)")]
[Output("level1", 15, 35, Nominal = 25, Column = "Level 1 (cm)"), Output("level2", 6, 26, Nominal = 16, Column = "Level 2 (cm)")]
public static partial class Rig;

[Lifting(typeof(Rig), Delay = 1, Degree = 2)]
[CsvData("simulated-log.csv", Time = "Time (s)", Noise = 0.02)]
public static partial class Model;

[SosDesign(typeof(Model))]
public sealed partial class Regulator;
