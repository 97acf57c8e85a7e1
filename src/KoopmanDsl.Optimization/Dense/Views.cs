// Everything but one preconditioner is in double precision.
global using MatrixView = KoopmanDsl.Optimization.Dense.MatrixView<double>;
global using VectorView = KoopmanDsl.Optimization.Dense.VectorView<double>;
