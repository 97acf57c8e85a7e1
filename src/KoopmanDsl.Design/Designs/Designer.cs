using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Storage;

namespace KoopmanDsl.Design.Designs;

/// <summary>The solver's side of a kind of design.</summary>
internal abstract class Designer(DesignKind kind)
{
    public DesignKind Kind => kind;

    /// <summary>Designs what a build's declaration asks for.</summary>
    /// <exception cref="KoopmanException">No controller was found. The message says why, and what to try.</exception>
    public abstract DesignResult Design(DesignDeclaration design, DataSet data, DesignSession session);

    /// <summary>The proof in a stored file of this kind, with every size held to what the declaration allows.</summary>
    /// <returns>Null only if the kind has none.</returns>
    /// <exception cref="FormatException">It is misshapen.</exception>
    public abstract Proof? ReadProof(DesignDeclaration design, StoredFile file);

    /// <summary>The model that a stored design was made for.</summary>
    public abstract IFittedModel ReadModel(DesignDeclaration design, StoredFile file);

    /// <summary>The model that a design had to work with, for the report on its failure.</summary>
    /// <exception cref="KoopmanException">It failed before it had one.</exception>
    public abstract IFittedModel Fit(DesignDeclaration design, DataSet data);
}
