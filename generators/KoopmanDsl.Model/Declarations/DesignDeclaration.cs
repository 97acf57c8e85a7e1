namespace KoopmanDsl.Model.Declarations;

/// <summary>A controller. Its lifting has data and at least one input.</summary>
internal abstract record DesignDeclaration(LiftingDeclaration Lifting) : Declaration;
