using MathNet.Numerics.LinearAlgebra;
using PoseGraph.Online;

namespace PoseGraph.Tests.Online;

public class BayesTreeTests
{
    /// <summary>Blocks of any size come and go, and unknown 0 becomes a hub.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void StepsCostAndCovarianceAreThoseOfDenseLeastSquares(int seed)
    {
        var random = new Random(seed);
        var tree = new BayesTree();
        List<Term> priors = [];
        List<Term> links = [];
        for (int round = 0; round < 120; round++)
        {
            int size = random.Next(1, 8);
            int newest = tree.Unknowns.Add(size);
            priors.Add(Put([newest], size + 2));
            for (int link = 0; link < 2; link++)
            {
                links.Add(Put(
                    [.. new[] { newest, random.Next(newest + 1), link * newest / 2 }.Distinct()], random.Next(1, 7)));
            }
            int chosen = random.Next(links.Count);
            if (round % 3 == 0)
            {
                tree.Discard(links[chosen]);
                links.RemoveAt(chosen);
            }
            else if (links[chosen].Parent is not null)
            {
                links[chosen].Row(0)[0] += 1;
                tree.Put(links[chosen]);
            }
            tree.PutLast(newest);
            tree.PutLast(random.Next(newest + 1));
            tree.Update();
            if (round % 39 == 2)
            {
                AssertSolved(tree, [.. priors, .. links]);
            }
        }

        Term Put(int[] unknowns, int rows)
        {
            Term term = tree.CreateTerm(unknowns, rows);
            for (int row = 0; row < rows; row++)
            {
                foreach (ref double entry in term.Row(row))
                {
                    entry = random.NextDouble() - 0.5;
                }
            }
            tree.Put(term);
            return term;
        }
    }

    [Fact]
    public void AStepWithoutALoopTakesNoMoreWorkOnALongChain()
    {
        var tree = new BayesTree();
        double[] work = new double[3000];
        for (int unknown = 0; unknown < work.Length; unknown++)
        {
            tree.Unknowns.Add(1);
            Term term = tree.CreateTerm(unknown == 0 ? [0] : [unknown, unknown - 1], 1);
            term.Row(0).Fill(-1);
            term.Row(0)[0] = 1;
            tree.Put(term);
            tree.PutLast(unknown);
            tree.Update();
            work[unknown] = tree.Work;
        }

        Assert.Equal(work.Length, tree.StepOf(work.Length - 1)[0], 1e-3);
        Assert.InRange(work[2999] - work[2899], 1, 1.2 * (work[199] - work[99]));
    }

    private static void AssertSolved(BayesTree tree, Term[] terms)
    {
        int count = tree.Unknowns.ScalarCount;
        Matrix<double> square = Matrix<double>.Build.Dense(count + 1, count + 1);
        foreach (Term term in terms)
        {
            int[] columns = [.. ColumnsOf(tree, term), count];
            for (int entry = 0; entry < term.Rows * columns.Length * columns.Length; entry++)
            {
                Span<double> row = term.Row(entry / columns.Length / columns.Length);
                int left = entry / columns.Length % columns.Length;
                square[columns[left], columns[entry % columns.Length]] += row[left] * row[entry % columns.Length];
            }
        }
        var factor = square.SubMatrix(0, count, 0, count).Cholesky();
        Vector<double> gradient = square.Column(count, 0, count);
        Vector<double> step = factor.Solve(-gradient);

        double[] found =
            [.. Enumerable.Range(0, tree.Unknowns.Count).SelectMany(unknown => tree.StepOf(unknown).ToArray())];
        Assert.Equal(step, found, (one, other) => Math.Abs(one - other) < 1e-8);
        Assert.Equal(square[count, count] + gradient * step, tree.Cost, 1e-8);
        Assert.Equal(
            RowOf(terms[0]) * factor.Solve(RowOf(terms[^1])),
            tree.Project(terms[0]).CovarianceWith(tree.Project(terms[^1]))[0], 1e-8);

        Vector<double> RowOf(Term term) => Vector<double>.Build.DenseOfIndexed(
            count, ColumnsOf(tree, term).Select((column, index) => (column, term.Row(0)[index])));
    }

    private static IEnumerable<int> ColumnsOf(BayesTree tree, Term term) =>
        term.Unknowns.SelectMany(
            unknown => Enumerable.Range(tree.Unknowns[unknown].Offset, tree.Unknowns[unknown].Size));
}
