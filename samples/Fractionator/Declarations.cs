using KoopmanDsl;

namespace Fractionator;

// The Shell control problem, in its own scaled units. Each valve moves by 0.05 a minute at most.
[KoopmanSystem(SampleTime = 240)]
[Input("top_draw", -0.5, 0.5, Rate = 0.05 / 60), Input("side_draw", -0.5, 0.5, Rate = 0.05 / 60)]
[Input("duty", -0.5, 0.5, Rate = 0.05 / 60, Prefer = -0.5)]
[Disturbance("reflux", -0.5, 0.5)]
[Output("top", -2, 2), Output("side", -3, 3), Output("bottom", -3, 3, KeepAbove = -0.5)]
public static partial class Column;

[Lifting(typeof(Column), Automatic = true), CsvData("simulated-log.csv")]
public static partial class Model;

// Two compositions have set points. The third input recovers as much heat as the bottom's temperature allows.
[TrackingDesign(typeof(Model), Controlled = ["top", "side"])]
public sealed partial class Servo;
