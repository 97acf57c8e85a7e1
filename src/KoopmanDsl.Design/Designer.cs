using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Design.Running;
using KoopmanDsl.Identification.Fitted;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Verification;

namespace KoopmanDsl.Design;

/// <summary>The solver's side of a kind of design.</summary>
internal abstract class Designer(DesignKind kind)
{
    public DesignKind Kind => kind;

    /// <summary>Designs what a build's declaration asks for.</summary>
    /// <exception cref="KoopmanException">No controller was found. The message says why, and what to try.</exception>
    public abstract DesignResult Design(DesignDeclaration design, DataSet data, DesignSession session);

    /// <summary>What the checks of the data find in a design that was stored without them. Each is only a warning.</summary>
    public virtual IReadOnlyList<Warning> Review(DesignDeclaration design, StoredFile file, DataSet data)
    {
        try
        {
            return Examine(design, file, data).Warnings;
        }
        catch (KoopmanException fault)
        {
            const string Opening = "The stored design is kept, but it fails a newer check. Delete its file to design it again.";
            return [new(WarningKind.FailsNewerCheck, $"{Opening} {fault.Message}")];
        }
    }

    /// <summary>The proof in a stored file of this kind, with every size held to what the declaration allows.</summary>
    /// <returns>Null only if the kind has none.</returns>
    /// <exception cref="FormatException">It is misshapen.</exception>
    public abstract Proof? ReadProof(DesignDeclaration design, StoredFile file);

    /// <summary>The model that a stored design was made for.</summary>
    public abstract IFittedModel ReadModel(DesignDeclaration design, StoredFile file);

    /// <summary>A stored design's controller on its model. Unless a kind says otherwise, it is a regulator.</summary>
    public virtual StoredLoop Loop(StoredFile file) => new StoredRegulator(file);

    /// <summary>The model that a design had to work with, for the report on its failure.</summary>
    /// <exception cref="KoopmanException">It failed before it had one.</exception>
    public abstract IFittedModel Fit(DesignDeclaration design, DataSet data);

    /// <summary>Puts a stored design through the checks of its data. Unless a kind says otherwise, it is a regulator.</summary>
    /// <exception cref="KoopmanException">It fails one.</exception>
    protected virtual DesignResult Examine(DesignDeclaration design, StoredFile file, DataSet data)
    {
        LiftingSpec lifting = design.Lifting.ToSpec();
        return new RegulatorEvidence(lifting, data, default)
            .Conclude(new(lifting, file.Law!, null, file.Certificate!), ReadModel(design, file));
    }
}
