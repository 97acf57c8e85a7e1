using KoopmanDsl;

namespace Neutralisation;

// No equations and no tuning: only the log's columns, and the limits of the flow of base in ml/s.
[KoopmanSystem(SampleTime = 10)]
[Input("base", 11, 19), Output("ph", 4, 11)]
public static partial class Tank;

[Lifting(typeof(Tank), Automatic = true), CsvData("simulated-log.csv")]
public static partial class Model;

[TrackingDesign(typeof(Model))]
public sealed partial class Servo;
