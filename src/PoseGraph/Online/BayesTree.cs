using System.Runtime.InteropServices;
using PoseGraph.Linear.Kernels;

namespace PoseGraph.Online;

/// <summary>
/// A linear least-squares problem that stays factorized while its terms change (Kaess et al., 2012). An update
/// eliminates only the cliques between the changed terms and the root. Steps are solved for only when somebody asks.
/// </summary>
internal sealed class BayesTree
{
    /// <summary>A pivot below this share of its scalar's stiffness is rounding error.</summary>
    private const double LeastPivot = 2e-15;

    /// <summary>A tether has this share of its scalar's stiffness.</summary>
    private const double Tether = 1e-10;

    /// <summary>This many operations of a dense kernel take as long as the handling of one node.</summary>
    private const double OperationsPerNode = 3000;

    private readonly NumberPool pool = new();
    private readonly CliqueFront front = new();
    private readonly CliquePlanner planner;
    private readonly WorkingSet workingSet;
    private readonly List<Clique> doomed = [];
    private readonly List<Term> added = [];
    private readonly List<int> loose = [];
    private readonly List<TreeNode> nodes = [];
    private readonly List<Clique> path = [];
    private int[] map = [];
    private double[] vector = [];
    private double[] sides = [];
    private int rootCount;

    public BayesTree()
    {
        planner = new CliquePlanner(Unknowns);
        workingSet = new WorkingSet(Unknowns);
    }

    public Unknowns Unknowns { get; } = new();

    /// <summary>It rises with each update, from 1.</summary>
    public long Version { get; private set; } = 1;

    /// <summary>The least cost of the terms, as of the last update.</summary>
    public double Cost { get; private set; }

    /// <summary>The effort of all updates so far, counted in nodes handled.</summary>
    public double Work { get; private set; }

    /// <summary>Gives a term of zeros that is not yet in the tree.</summary>
    public Term CreateTerm(int[] unknowns, int rows)
    {
        int width = 0;
        foreach (int unknown in unknowns)
        {
            width += Unknowns[unknown].Size;
        }
        var term = new Term(rows, width) { Unknowns = unknowns, UnknownCount = unknowns.Length };
        term.Numbers = pool.Rent(rows * term.Stride);
        term.Numbers.AsSpan().Clear();
        return term;
    }

    /// <summary>Takes in a new term, or new numbers of an old one, at the next update.</summary>
    public void Put(Term term)
    {
        if (term.Parent is not null)
        {
            Doom(term.Parent);
        }
        else if (term.UnknownCount > 0)
        {
            added.Add(term);
        }
        int column = 0;
        ReadOnlySpan<double> numbers = term.Numbers.AsSpan(0, term.Rows * term.Stride);
        foreach (int unknown in term.Separator)
        {
            foreach (
                ref double stiffness in Unknowns.Stiffness.AsSpan(Unknowns[unknown].Offset, Unknowns[unknown].Size))
            {
                double weight = 0;
                for (int entry = column++; entry < numbers.Length; entry += term.Stride)
                {
                    weight += numbers[entry] * numbers[entry];
                }
                stiffness = weight > stiffness ? weight : stiffness;
            }
        }
    }

    /// <summary>Ends a term's life, whether or not it is in the tree.</summary>
    public void Discard(Term term)
    {
        term.IsDoomed = true;
        Doom(term.Parent);
        pool.Return(term.Numbers);
    }

    /// <summary>Asks the next update to put an unknown near the root.</summary>
    public void PutLast(int unknown) => workingSet.Want(unknown);

    public void Update()
    {
        if (workingSet.Renew())
        {
            foreach (int unknown in workingSet.Members)
            {
                Doom(Unknowns[unknown].Clique);
            }
        }
        Dismantle();
        double operations = 0;
        foreach (Clique clique in planner.Plan(CollectionsMarshal.AsSpan(loose), nodes))
        {
            Eliminate(clique);
            operations += clique.Shape.Operations;
            if (clique.Parent is null)
            {
                rootCount++;
                Cost += CliqueFront.Remainder(clique.Shape, clique.Numbers);
            }
        }
        workingSet.Charge(operations);
        Work += nodes.Count + 4 * loose.Count + operations / OperationsPerNode;
        Version++;
        loose.Clear();
        nodes.Clear();
    }

    /// <summary>Gives an unknown's part of the solution, which is zero before its first update.</summary>
    public ReadOnlySpan<double> StepOf(int index)
    {
        ref Unknown unknown = ref Unknowns[index];
        if (unknown.Clique is { } own && own.SolvedAt != Version)
        {
            path.Clear();
            for (Clique? clique = own; clique is not null && clique.SolvedAt != Version; clique = clique.Parent)
            {
                path.Add(clique);
            }
            for (int depth = path.Count - 1; depth >= 0; depth--)
            {
                Substitute(path[depth]);
            }
        }
        return Unknowns.Steps.AsSpan(unknown.Offset, unknown.Size);
    }

    /// <summary>
    /// Gives L⁻¹Aᵀ for a term's A, whose columns have the inner products A H⁻¹ Aᵀ. Only the cliques between the term
    /// and the root take part. The tree must be up to date.
    /// </summary>
    public Projection Project(Term term)
    {
        SortedList<long, Clique> reached = [];
        foreach (int unknown in term.Separator)
        {
            Clique? clique = Unknowns[unknown].Clique;
            while (clique is not null && reached.TryAdd(clique.Serial, clique))
            {
                clique = clique.Parent;
            }
        }
        var projection = new Projection([.. reached.Values], term.Rows);
        Scratch.Reserve(ref sides, Unknowns.ScalarCount);
        for (int row = 0; row < term.Rows; row++)
        {
            Unknowns.Scatter(term.Separator, term.Row(row), sides);
            Span<double> result = projection.Column(row);
            foreach (Clique clique in projection.Cliques)
            {
                Span<double> values = ClearedVector(clique);
                Unknowns.Gather(clique.Members, sides, values);
                CliqueFront.Forward(clique.Shape, clique.Numbers, values);
                values[..clique.Shape.Width].CopyTo(result);
                values[..clique.Shape.Width].Clear();
                Unknowns.Scatter(clique.Members, values, sides);
                result = result[clique.Shape.Width..];
            }
        }
        return projection;
    }

    private void Doom(Clique? clique)
    {
        for (; clique is { IsDoomed: false }; clique = clique.Parent)
        {
            clique.IsDoomed = true;
            doomed.Add(clique);
        }
    }

    /// <summary>Takes the changed top of the tree apart, into loose unknowns and the nodes that hung from it.</summary>
    private void Dismantle()
    {
        foreach (Term term in added)
        {
            if (!term.IsDoomed)
            {
                nodes.Add(term);
                foreach (int unknown in term.Separator)
                {
                    Doom(Unknowns[unknown].Clique);
                    Loosen(unknown);
                }
            }
        }
        foreach (Clique clique in doomed)
        {
            foreach (int unknown in clique.Frontals)
            {
                Loosen(unknown);
            }
            for (TreeNode? child = clique.FirstChild; child is not null; child = child.NextSibling)
            {
                if (!child.IsDoomed)
                {
                    nodes.Add(child);
                }
            }
            if (clique.Parent is null)
            {
                rootCount--;
                Cost = rootCount == 0 ? 0 : Cost - CliqueFront.Remainder(clique.Shape, clique.Numbers);
            }
            pool.Return(clique.Numbers);
            planner.Recycle(clique);
        }
        added.Clear();
        doomed.Clear();
    }

    private void Loosen(int unknown)
    {
        if (!Unknowns[unknown].IsLoose)
        {
            Unknowns[unknown].IsLoose = true;
            loose.Add(unknown);
        }
    }

    /// <summary>
    /// Where the terms leave a direction open, the least damping that gives a clear pivot holds it still.
    /// </summary>
    private void Eliminate(Clique clique)
    {
        FrontShape shape = clique.Shape;
        clique.Numbers = pool.Rent(shape.Length);
        Scratch.Reserve(ref map, shape.Rows);
        Scratch.Reserve(ref vector, shape.Stride);
        Span<double> floors = vector.AsSpan(0, shape.Width);
        Unknowns.Gather(clique.Frontals, Unknowns.Stiffness, floors);
        foreach (ref double floor in floors)
        {
            floor = double.IsNormal(LeastPivot * floor) ? LeastPivot * floor : 1;
        }
        int place = 0;
        foreach (int unknown in clique.Members)
        {
            Unknowns[unknown].Place = place;
            place += Unknowns[unknown].Size;
        }
        for (double damping = 0; double.IsFinite(damping); damping = 16 * Math.Max(damping, 1))
        {
            Assemble(clique);
            foreach (int index in clique.Frontals)
            {
                ref Unknown unknown = ref Unknowns[index];
                double share = unknown.IsTethered ? damping + Tether / LeastPivot : damping;
                for (int column = unknown.Place; share > 0 && column < unknown.Place + unknown.Size; column++)
                {
                    front.AddToDiagonal(column, share * floors[column]);
                }
            }
            if (front.Eliminate(floors))
            {
                return;
            }
        }
        throw new ArithmeticException("The linearized edges overflow.");
    }

    private void Assemble(Clique clique)
    {
        front.Begin(clique.Shape, clique.Numbers);
        for (TreeNode? child = clique.FirstChild; child is not null; child = child.NextSibling)
        {
            int rows = 0;
            foreach (int index in child.Separator)
            {
                ref Unknown unknown = ref Unknowns[index];
                for (int place = unknown.Place, end = place + unknown.Size; place < end; place++)
                {
                    map[rows++] = place;
                }
            }
            map[rows++] = clique.Shape.Rows - 1;
            if (child is Term term)
            {
                front.AddSquare(term.Numbers, term.Rows, map.AsSpan(0, rows));
            }
            else
            {
                front.AddUpdate(((Clique)child).Shape, child.Numbers, map.AsSpan(0, rows));
            }
        }
    }

    private void Substitute(Clique clique)
    {
        Span<double> values = ClearedVector(clique);
        Unknowns.Gather(clique.Separator, Unknowns.Steps, values[clique.Shape.Width..]);
        values[clique.Shape.Rows - 1] = 1;
        CliqueFront.Backward(clique.Shape, clique.Numbers, values);
        Unknowns.Scatter(clique.Frontals, values, Unknowns.Steps);
        clique.SolvedAt = Version;
    }

    private Span<double> ClearedVector(Clique clique)
    {
        Span<double> values = vector.AsSpan(0, clique.Shape.Stride);
        values.Clear();
        return values;
    }
}
