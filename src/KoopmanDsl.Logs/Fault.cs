namespace KoopmanDsl.Design;

/// <summary>Why data were refused or a design failed. Each has its own build diagnostic.</summary>
public enum Fault
{
    /// <summary>An argument is out of range, or does not fit the others.</summary>
    InvalidArgument,

    /// <summary>No file matches a log's path.</summary>
    MissingFile,

    /// <summary>A log has no column of the name or number asked for.</summary>
    MissingColumn,

    /// <summary>A log cannot be read, or can be read in more than one way.</summary>
    UnreadableLog,

    /// <summary>The data hold too few windows.</summary>
    TooFewRows,

    /// <summary>A size is past a stated limit.</summary>
    TooLarge,

    /// <summary>The data do not determine the model.</summary>
    RankDeficient,

    /// <summary>The data contradict the assumed residual bound.</summary>
    BoundRefuted,

    /// <summary>No controller of the requested form meets the conditions.</summary>
    Infeasible,

    /// <summary>The noise can drive the loop out of every region that the design found.</summary>
    NoiseTooLarge,

    /// <summary>The solver or the exact check reached no verdict.</summary>
    Undecided,

    /// <summary>The declared denominator is not strictly a sum of squares.</summary>
    InvalidDenominator,

    /// <summary>The chosen external solver could not be run.</summary>
    SolverUnavailable,

    /// <summary>The declared equations gave a value that is not finite.</summary>
    SimulationDiverged,

    /// <summary>An input holds nothing that the readings and its own past do not explain, as under feedback at a fixed set point.</summary>
    NoExcitation,

    /// <summary>The loop breaks its promise on another model, which the data support as well as the design's.</summary>
    RivalModel,

    /// <summary>The data are declared exact, but hold noise or a disturbance.</summary>
    NoiseInExactData,

    /// <summary>The plant in the data does not rest at a regulator's operating point.</summary>
    NotAnEquilibrium,
}
