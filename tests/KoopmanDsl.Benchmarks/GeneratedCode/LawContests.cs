using System.Text.Json.Nodes;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Benchmarks;

internal static unsafe class LawContests
{
    private const int Samples = 256;

    public static Contest StructuredStep()
    {
        var regulator = new StructuredRegulator();
        return Step("`Step`, Quickstart's law", nameof(StructuredRegulator), Size14.Spec, (readings, commands) =>
        {
            StructuredRegulator local = regulator;
            for (int k = 0; k < Samples; k++)
            {
                ((double*)commands)[k] = local.Step(((double*)readings)[k]);
            }
        });
    }

    public static Contest RationalStep()
    {
        var regulator = new RationalRegulator();
        return Step("`Step`, the paper's rational law", nameof(RationalRegulator), Size5.Spec, (readings, commands) =>
        {
            RationalRegulator local = regulator;
            for (int k = 0; k < Samples; k++)
            {
                ((double*)commands)[k] = local.Step(((double*)readings)[k]);
            }
        });
    }

    public static Contest BaselineStep()
    {
        var regulator = new BaselineRegulator();
        return Step("`Step`, an LQR law, N = 5", nameof(BaselineRegulator), Size5.Spec, (readings, commands) =>
        {
            BaselineRegulator local = regulator;
            for (int k = 0; k < Samples; k++)
            {
                ((double*)commands)[k] = local.Step(((double*)readings)[k]);
            }
        });
    }

    /// <summary>Both sides replay the readings of a closed loop, so they take the branches that they would on the plant.</summary>
    public static Contest TrackingStep()
    {
        const double SetPoint = 0.55;
        double* readings = Contest.Numbers(Samples), commands = Contest.Numbers(Samples + 1);
        (var servo, var plant, double aim) = (new ConeServo(), SimulatedProcess.Named("cone").Started(new(1)), SetPoint);
        for (int k = 0; k < Samples; k++)
        {
            plant.Apply([servo.Step(SetPoint, readings[k] = plant.Sense()[0])]);
        }

        delegate* unmanaged<double*, double*, int, void> c = CPeer.Step(nameof(ConeServo), SetPoint);
        Action native = () => c(readings, commands, Samples), ours = () =>
        {
            ConeServo local = servo;
            double* from = readings, to = commands;
            local.Reset();
            for (int k = 0; k < Samples; k++)
            {
                to[k] = local.Step(aim, from[k]);
            }
        };
        Contest.RequireSame(commands, Samples, ours, native);
        return new("`Step`, a scheduled tracking law", Samples, ours, ("C", native));
    }

    public static Contest Predict()
    {
        const int Window = Size14.WindowSize, Size = Size14.Size;
        double* samples = Contest.Numbers(Samples * (Window + 1)), outputs = Contest.Numbers(Samples);
        void Generated()
        {
            double* sample = samples, output = outputs;
            for (int k = 0; k < Samples; k++, sample += Window + 1)
            {
                Size14.Predict(new(sample, Window), new(sample + Window, 1), new(output + k, 1));
            }
        }

        var predictor = Stored(nameof(Size14))["predictor"];
        Matrix<double> Row(string name) =>
            Matrix<double>.Build.DenseOfRowArrays([.. predictor[name][Window - 1].AsArray().Select(entry => (double)entry)]);
        (Matrix<double> a, Matrix<double> b0, Matrix<double> bTilde) = (Row("a"), Row("b0"), Row("bTilde"));
        Vector<double> psi = Vector<double>.Build.Dense(Size), u = Vector<double>.Build.Dense(1), y = u.Clone(), part = u.Clone();
        void WithMatrices()
        {
            for (int k = 0; k < Samples; k++)
            {
                double* sample = samples + (k * (Window + 1));
                Size14.Lift(new(sample, Window), psi.AsArray());
                u[0] = sample[Window];
                a.Multiply(psi, y);
                b0.Multiply(u, part);
                y.Add(part, y);
                bTilde.Multiply(psi, part);
                outputs[k] = y[0] + (u[0] * part[0]);
            }
        }

        Contest.RequireSame(outputs, Samples, Generated, WithMatrices);
        return new("`Predict`, N = 14", Samples, Generated, ("MathNet", WithMatrices));
    }

    private static JsonNode Stored(string type) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "tests", "KoopmanDsl.Benchmarks", $"{type}.koopman.json")));

    private static Contest Step(string work, string controller, LiftingSpec lifting, Action<nint, nint> generated)
    {
        double* readings = Contest.Numbers(Samples), commands = Contest.Numbers(Samples + 1);
        delegate* unmanaged<double*, double*, int, void> c = CPeer.Step(controller);
        Func<double, double> matrices = WithMatrices(controller, lifting);
        Action ours = () => generated((nint)readings, (nint)commands), native = () => c(readings, commands, Samples), library = () =>
        {
            for (int k = 0; k < Samples; k++)
            {
                commands[k] = matrices(readings[k]);
            }
        };
        Contest.RequireSame(commands, 8, ours, native, library);
        return new(work, Samples, ours, ("C", native), ("MathNet", library));
    }

    /// <summary>
    /// The law as u = (Kf + fᵀNf)/(1 + fᵀDf), with its vectors allocated once, and with no product that it does not need.
    /// </summary>
    private static Func<double, double> WithMatrices(string controller, LiftingSpec lifting)
    {
        var law = Stored(controller)["law"];
        bool isLifted = (string)law["features"] == "lifted";
        var layout = lifting.Layout();
        Vector<double> f = Vector<double>.Build.Dense(isLifted ? (int)lifting.DictionarySize() : layout.Size),
            product = f.Clone(), u = Vector<double>.Build.Dense(1);
        static Polynomial Read(JsonNode terms) =>
            new(
                terms?.AsArray().Select(term =>
                    (Monomial.Of(term["factors"].AsArray().Select(factor => (int)factor)), (double)term["coefficient"])) ?? []);
        Matrix<double> Form(Polynomial polynomial) =>
            polynomial.Degree < 2 ? null : Matrix<double>.Build.Dense(f.Count, f.Count, (i, j) =>
                i <= j ? polynomial[Monomial.Of(i, j)] : 0);
        Polynomial numerator = Read(law["numerators"][0]);
        Matrix<double> gain = Matrix<double>.Build.Dense(1, f.Count, (_, j) => numerator[Monomial.Of(j)]),
            above = Form(numerator), below = Form(Read(law["denominator"]));
        double Quadratic(Matrix<double> form)
        {
            form?.Multiply(f, product);
            return form is null ? 0 : f.DotProduct(product);
        }

        double[] window = isLifted ? new double[layout.Size] : f.AsArray();
        return y =>
        {
            if (isLifted)
            {
                Size5.Lift(window, f.AsArray());
            }

            gain.Multiply(f, u);
            double command = Math.Clamp((u[0] + Quadratic(above)) / (1 + Quadratic(below)), -3, 3);
            layout.Shift(window, [command], [y]);
            return command;
        };
    }
}
