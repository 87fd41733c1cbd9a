namespace PdSim.Statistics.Survival;

/// <summary>What the events at one time add to a partial likelihood's derivatives. The arrays are used again.</summary>
/// <param name="tied">The people who have them.</param>
/// <param name="mean">The covariates that each was expected to have.</param>
/// <param name="information">A square matrix, row by row.</param>
internal delegate void EventTimeVisitor(List<Subject> tied, double[] mean, double[] information);

/// <summary>Cox's partial likelihood, with Efron's rule for ties.</summary>
/// <param name="subjects">In order of time.</param>
internal sealed class PartialLikelihood(Subject[] subjects, Covariates covariates)
{
    private readonly Subject[] lateEntries =
    [
        .. subjects.Where(one => one.Entry > 0).OrderByDescending(one => one.Entry),
    ];

    public int Size { get; } = covariates.Products.Count;

    public double[] CovariatesOf(Subject subject) => covariates.Matrix.Row(covariates.PatternOf[subject.Row])[1..];

    /// <summary>Gives the log-likelihood, and shows each event time to the visitor, the latest first.</summary>
    public double Sweep(double[] coefficients, EventTimeVisitor? visit = null)
    {
        var logRisks = covariates.Matrix.Times([0, .. coefficients]);
        var size = visit is null ? 0 : Size;
        var atRisk = new RiskSums(size);
        var dying = new RiskSums(size);
        void Add(RiskSums sums, Subject subject, int sign) =>
            sums.Add(
                sign,
                Math.Exp(logRisks[covariates.PatternOf[subject.Row]]),
                size == 0 ? [] : CovariatesOf(subject)
            );

        var tied = new List<Subject>();
        var mean = new double[size];
        var information = new double[size * size];
        var total = 0.0;
        var left = 0;
        for (var next = subjects.Length - 1; next >= 0; )
        {
            var time = subjects[next].Time;
            for (; left < lateEntries.Length && lateEntries[left].Entry >= time; left++)
            {
                if (lateEntries[left].Time > lateEntries[left].Entry)
                {
                    Add(atRisk, lateEntries[left], -1);
                }
            }

            tied.Clear();
            dying.Clear();
            for (; next >= 0 && subjects[next].Time == time; next--)
            {
                var subject = subjects[next];
                if (subject.Time > subject.Entry)
                {
                    Add(atRisk, subject, 1);
                }

                if (subject.HasEvent)
                {
                    Add(dying, subject, 1);
                    tied.Add(subject);
                    total += logRisks[covariates.PatternOf[subject.Row]];
                }
            }

            if (tied.Count > 0)
            {
                total -= atRisk.Efron(dying, tied.Count, mean, information);
                visit?.Invoke(tied, mean, information);
            }
        }

        return total;
    }

    /// <summary>Sums over some people of their risk, and of it times their covariates and products of them.</summary>
    private sealed class RiskSums(int size)
    {
        private readonly double[] first = new double[size];
        private readonly double[] second = new double[size * size];
        private double risk;
        private int people;

        public void Clear()
        {
            risk = 0;
            people = 0;
            Array.Clear(first);
            Array.Clear(second);
        }

        public void Add(int sign, double ownRisk, double[] x)
        {
            people += sign;
            if (people == 0)
            {
                // Subtracting would leave rounding behind.
                Clear();
                return;
            }

            risk += sign * ownRisk;
            for (var a = 0; a < size; a++)
            {
                var weighted = sign * ownRisk * x[a];
                first[a] += weighted;
                for (var b = 0; b < size && weighted != 0; b++)
                {
                    second[(a * size) + b] += weighted * x[b];
                }
            }
        }

        /// <summary>Takes the tied events out by equal shares, and gives the sum of the log denominators.</summary>
        public double Efron(RiskSums dying, int events, double[] mean, double[] information)
        {
            Array.Clear(mean);
            Array.Clear(information);
            Span<double> expected = stackalloc double[size];
            var sum = 0.0;
            for (var taken = 0; taken < events; taken++)
            {
                var share = (double)taken / events;
                var denominator = risk - (share * dying.risk);
                sum += Math.Log(denominator);
                for (var a = 0; a < size; a++)
                {
                    expected[a] = (first[a] - (share * dying.first[a])) / denominator;
                    mean[a] += expected[a] / events;
                }

                for (var cell = 0; cell < second.Length; cell++)
                {
                    information[cell] +=
                        ((second[cell] - (share * dying.second[cell])) / denominator)
                        - (expected[cell / size] * expected[cell % size]);
                }
            }

            return sum;
        }
    }
}
